#pragma once

#include <atomic>
#include <functional>
#include <list>
#include <memory>
#include <mutex>
#include <string>

#include "dsfs/study.hpp"

namespace dsfs::designer {

/// Thrown inside a job whose answer is no longer wanted.
struct Superseded : std::exception {};
/// Thrown in place of starting one job too many.
struct Busy : std::exception {};

/// The work in progress. A new job stops the older ones of its lane.
class Jobs {
 public:
  /// `work` gets a callback that throws Superseded. A job with an empty lane is never stopped.
  void run(const std::string& lane, const std::function<void(const Progress&)>& work);

 private:
  struct Job {
    std::string lane;
    std::atomic<bool> superseded = false;
  };

  std::mutex guard_;
  std::list<Job> running_;
};

}  // namespace dsfs::designer
