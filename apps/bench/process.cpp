#include "apps/bench/process.hpp"

#include <chrono>
#include <fstream>
#include <random>
#include <sstream>

#include "libdsfs/system/system.hpp"

namespace dsfs::harness {

ScratchFolder::ScratchFolder() {
  std::random_device random;
  do {
    path_ = std::filesystem::temp_directory_path() / ("dsfs-" + std::to_string(random()));
  } while (!std::filesystem::create_directory(path_));
}

ScratchFolder::~ScratchFolder() {
  std::error_code ignored;
  std::filesystem::remove_all(path_, ignored);
}

std::string ScratchFolder::write(const std::string& name, const std::string& bytes) const {
  std::ofstream(path_ / name, std::ios::binary) << bytes;
  return *this / name;
}

std::string read_file(const std::filesystem::path& path) {
  const std::ifstream file(path, std::ios::binary);
  if (!file) throw std::runtime_error("cannot read " + path.string());
  std::ostringstream bytes;
  bytes << file.rdbuf();
  return bytes.str();
}

Finished run_process(const std::vector<std::string>& words, const std::filesystem::path& folder) {
  const ScratchFolder logs;
  const auto start = std::chrono::steady_clock::now();
  const system::Exit exit = system::run_program(words, folder, logs / "out", logs / "err");
  const std::chrono::duration<double> elapsed = std::chrono::steady_clock::now() - start;
  return {exit.status, read_file(logs / "out"), read_file(logs / "err"), elapsed.count(),
          exit.peak_bytes / 1e6};
}

}  // namespace dsfs::harness
