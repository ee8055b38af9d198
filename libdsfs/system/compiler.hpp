#pragma once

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
