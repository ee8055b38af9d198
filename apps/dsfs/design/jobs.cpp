#include "apps/dsfs/design/jobs.hpp"

#include <functional>
#include <memory>
#include <string>

#include "apps/dsfs/design/limits.hpp"

namespace dsfs::designer {

void Jobs::run(const std::string& lane, const std::function<void(const Progress&)>& work) {
  std::unique_lock lock(guard_);
  for (Job& other : running_) {
    if (!lane.empty() && other.lane == lane) other.superseded = true;
  }
  if (running_.size() >= limits::jobs) throw Busy();
  const auto job = running_.emplace(running_.end());
  job->lane = lane;
  lock.unlock();

  const auto leave = [&](Job* /*done*/) {
    const std::scoped_lock again(guard_);
    running_.erase(job);
  };
  const std::unique_ptr<Job, decltype(leave)> entry(&*job, leave);
  work([&](double /*done*/) {
    if (entry->superseded) throw Superseded();
  });
}

}  // namespace dsfs::designer
