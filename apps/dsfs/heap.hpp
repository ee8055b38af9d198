#pragma once

namespace dsfs::app {

/// Asks for huge pages at the start of the heap, which spares a small map some thousand page faults. It
/// changes the whole process's allocator, so the libraries do not do it. Call it before any thread starts.
void prefer_huge_pages();

}  // namespace dsfs::app
