// These are hints about vector instructions. They change no result, and a compiler may do without
// them.
#pragma once

#include <cstdlib>  // It says which C library this is.

/// A function with this before it is compiled twice, and the loader picks the version that can run.
/// Use no iterators inside it, since Clang 16 then leaves their constructors out of the library.
#if defined(__x86_64__) && defined(__GLIBC__) && !defined(__SANITIZE_ADDRESS__)
#define WAYUP_VECTORISED __attribute__((target_clones("avx2", "default")))
#else
#define WAYUP_VECTORISED
#endif

/// Put this before a short loop, which GCC would otherwise unroll before it could be vectorised.
#if defined(__GNUC__) && !defined(__clang__)
#define WAYUP_KEEP_LOOP _Pragma("GCC unroll 1")
#elif defined(__clang__)
#define WAYUP_KEEP_LOOP _Pragma("clang loop unroll(disable)")
#else
#define WAYUP_KEEP_LOOP
#endif
