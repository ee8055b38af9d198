#include "apps/dsfs/heap.hpp"

#include <cstdlib>  // Defines __GLIBC__.

#ifdef __GLIBC__
#include <malloc.h>
#include <sys/mman.h>
#include <unistd.h>
#endif

namespace dsfs::app {

void prefer_huge_pages() {
#ifdef __GLIBC__
  constexpr int advised_bytes = 24 << 20;  // What a small map allocates.
  // The block must come from the heap, and stay there once it is freed. These are the values at which glibc's
  // own adjustment of the two thresholds ends.
  mallopt(M_MMAP_THRESHOLD, 32 << 20);
  mallopt(M_TRIM_THRESHOLD, 64 << 20);
  void* block = std::aligned_alloc(sysconf(_SC_PAGESIZE), advised_bytes);
  if (block) madvise(block, advised_bytes, MADV_HUGEPAGE);  // A refusal costs only time.
  std::free(block);
#endif
}

}  // namespace dsfs::app
