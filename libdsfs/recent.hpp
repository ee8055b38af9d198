#pragma once

#include <algorithm>
#include <list>
#include <mutex>

namespace dsfs::detail {

/// The latest few values, by a key. A value is made outside the lock, so two threads may make the same one.
template <class Key, class Kept>
class Recent {
 public:
  explicit Recent(std::size_t most) : most_(most) {}

  template <class Make>
  Kept get(const Key& key, const Make& make) {
    std::unique_lock lock(guard_);
    const auto found =
        std::find_if(kept_.begin(), kept_.end(), [&](const auto& one) { return one.first == key; });
    if (found != kept_.end()) {
      kept_.splice(kept_.begin(), kept_, found);
      return found->second;
    }
    lock.unlock();
    Kept made = make();
    lock.lock();
    kept_.emplace_front(key, made);
    if (kept_.size() > most_) kept_.pop_back();
    return made;
  }

 private:
  std::size_t most_;
  std::mutex guard_;
  std::list<std::pair<Key, Kept>> kept_;
};

}  // namespace dsfs::detail
