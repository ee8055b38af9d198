#pragma once

#include <cstddef>

// Compiles a function of plain loops for AVX2 too, where the loader can choose. Its results stay the same.
#if defined(__x86_64__) && defined(__linux__) && defined(__GLIBC__) && !defined(__clang__) && \
    !defined(__SANITIZE_THREAD__)
#define DSFS_WIDE [[gnu::target_clones("avx2", "default")]]
// The same with AVX-512 too, whose fused multiplications round differently.
#define DSFS_WIDEST [[gnu::target_clones("avx512f", "avx2", "default")]]
#else
#define DSFS_WIDE
#define DSFS_WIDEST
#endif

namespace dsfs::system {

/// Hides from the optimiser where an address came from, on the compilers that can do so.
template <class Value>
[[gnu::always_inline]] inline const Value* opaque(const Value* address) {
#ifdef __GNUC__
  __asm__("" : "+r"(address));
#endif
  return address;
}

}  // namespace dsfs::system
