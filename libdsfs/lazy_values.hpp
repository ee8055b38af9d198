#pragma once

#include <atomic>
#include <memory>
#include <mutex>
#include <vector>

namespace dsfs::detail {

/// Values that are each made at their first use. Safe to use from several threads.
template <class Value>
class LazyValues {
 public:
  explicit LazyValues(std::size_t count) : slots_(count) {}

  template <class Make>
  [[nodiscard]] const Value& at(std::size_t index, const Make& make) const {
    Slot& slot = slots_[index];
    // std::call_once alone is a call into the C library each time.
    if (slot.is_made.load(std::memory_order_acquire)) return *slot.value;
    std::call_once(slot.making, [&] { slot.value = std::make_unique<Value>(make()); });
    slot.is_made.store(true, std::memory_order_release);
    return *slot.value;
  }

 private:
  struct Slot {
    std::atomic<bool> is_made = false;
    std::once_flag making;
    std::unique_ptr<Value> value;
  };
  mutable std::vector<Slot> slots_;
};

}  // namespace dsfs::detail
