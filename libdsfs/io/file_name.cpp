#include <mutex>
#include <set>

#include "dsfs/source.hpp"

namespace dsfs {

FileName::FileName(const std::string& path) {
  static std::mutex adding;
  static auto& known = *new std::set<std::string>;
  const std::scoped_lock lock(adding);
  if (!path.empty()) path_ = &*known.insert(path).first;
}

}  // namespace dsfs
