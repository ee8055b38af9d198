#ifndef _WIN32

#include <dlfcn.h>
#include <fcntl.h>
#include <spawn.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <sys/socket.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

#include <cerrno>
#include <clocale>
#include <cmath>
#include <csignal>
#include <cstdlib>
#include <system_error>

#include "libdsfs/system/system.hpp"

#ifdef __APPLE__
#include <crt_externs.h>
#include <xlocale.h>
#elif defined(__GLIBC__)
#include <malloc.h>
#else
extern char** environ;
#endif

namespace dsfs::system {
namespace {

namespace fs = std::filesystem;

#ifdef __APPLE__
constexpr const char* opener = "open";
constexpr double bytes_in_unit_of_rss = 1;
char** environment() { return *_NSGetEnviron(); }
timespec change_time(const struct stat& status) { return status.st_ctimespec; }
#else
constexpr const char* opener = "xdg-open";
constexpr double bytes_in_unit_of_rss = 1024;
char** environment() { return environ; }
timespec change_time(const struct stat& status) { return status.st_ctim; }
#endif

void require(bool succeeded) {
  if (!succeeded) throw std::system_error(errno, std::generic_category());
}

/// Only a hint: a refusal costs time.
void prefer_huge_pages([[maybe_unused]] void* pages, [[maybe_unused]] std::size_t bytes) {
#ifdef MADV_HUGEPAGE
  madvise(pages, bytes, MADV_HUGEPAGE);
#endif
}

void start_heap_on_huge_pages() {
#ifdef __GLIBC__
  constexpr int advised_bytes = 24 << 20;  // What a small map allocates.
  // The block must come from the heap, and stay there once it is freed. These are the values at which glibc's
  // own adjustment of the two thresholds ends.
  mallopt(M_MMAP_THRESHOLD, 32 << 20);
  mallopt(M_TRIM_THRESHOLD, 64 << 20);
  void* block = std::aligned_alloc(sysconf(_SC_PAGESIZE), advised_bytes);
  if (block != nullptr) prefer_huge_pages(block, advised_bytes);
  std::free(block);
#endif
}

}  // namespace

File::File(const fs::path& path) : handle_(open(path.c_str(), O_RDONLY | O_CLOEXEC | O_NONBLOCK)) {
  require(handle_ >= 0);
}

File::~File() {
  if (handle_ >= 0) close(static_cast<int>(handle_));
}

std::int64_t File::size() const {
  struct stat status {};
  return fstat(static_cast<int>(handle_), &status) == 0 ? status.st_size : 0;
}

std::size_t File::read_at(std::int64_t offset, std::span<char> bytes) const {
  std::size_t done = 0;
  while (done < bytes.size()) {
    const ssize_t got = pread(static_cast<int>(handle_), bytes.data() + done, bytes.size() - done,
                              offset + static_cast<off_t>(done));
    if (got == 0 || (got < 0 && errno != EINTR)) break;
    if (got > 0) done += got;
  }
  return done;
}

void File::write_at(std::int64_t offset, std::string_view bytes) const {
  while (!bytes.empty()) {
    const ssize_t written = pwrite(static_cast<int>(handle_), bytes.data(), bytes.size(), offset);
    require(written >= 0 || errno == EINTR);
    if (written <= 0) continue;
    bytes.remove_prefix(written);
    offset += written;
  }
}

void File::clear() const { require(ftruncate(static_cast<int>(handle_), 0) == 0); }

StagedFile::StagedFile(fs::path temporary) : temporary_(std::move(temporary)) {
#ifdef O_TMPFILE
  if (access("/proc/self/fd", X_OK) == 0)
    handle_ = open(temporary_.parent_path().c_str(), O_TMPFILE | O_RDWR | O_CLOEXEC, 0666);
#endif
  named_ = handle_ < 0;
  if (named_) handle_ = open(temporary_.c_str(), O_CREAT | O_EXCL | O_RDWR | O_CLOEXEC, 0666);
  require(handle_ >= 0);
}

StagedFile::~StagedFile() {
  if (named_) unlink(temporary_.c_str());
}

void StagedFile::prepare() {
  require(fsync(static_cast<int>(handle_)) == 0);
  const std::string source = "/proc/self/fd/" + std::to_string(handle_);
  require(named_ || linkat(AT_FDCWD, source.c_str(), AT_FDCWD, temporary_.c_str(), AT_SYMLINK_FOLLOW) == 0);
  named_ = true;
}

void StagedFile::replace(const fs::path& target) {
  require(std::rename(temporary_.c_str(), target.c_str()) == 0);
  named_ = false;
}

MappedFile::MappedFile(const fs::path& path) {
  const File file(path);
  const auto size = static_cast<std::size_t>(file.size());
  void* memory = mmap(nullptr, size, PROT_READ | PROT_WRITE, MAP_PRIVATE, static_cast<int>(file.handle_), 0);
  require(memory != MAP_FAILED);
  bytes_ = {static_cast<char*>(memory), size};
}

MappedFile::~MappedFile() { munmap(bytes_.data(), bytes_.size()); }

std::optional<std::string> file_stamp(const fs::path& path) {
  struct stat status {};
  if (stat(path.c_str(), &status) != 0) return std::nullopt;
  return std::to_string(status.st_dev) + " " + std::to_string(status.st_ino) + " " +
         std::to_string(status.st_size) + " " + std::to_string(change_time(status).tv_sec) + " " +
         std::to_string(change_time(status).tv_nsec);
}

bool can_write_in(const fs::path& folder) { return access(folder.c_str(), W_OK) == 0; }

// A root without /dev has no null device.
std::FILE* open_null_stream() { return fmemopen(nullptr, 4096, "w+"); }

void* allocate_pages(std::size_t bytes) {
  void* pages = mmap(nullptr, bytes, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  if (pages == MAP_FAILED) throw std::bad_alloc();
  prefer_huge_pages(pages, bytes);
  return pages;
}

void free_pages(void* pages, std::size_t bytes) { munmap(pages, bytes); }

// libc++ has no std::from_chars for doubles.
std::optional<double> parse_double(const std::string& text) {
  if (text.empty() || text[0] == '+' || text.find_first_not_of("0123456789.eE+-") != std::string::npos)
    return std::nullopt;
  static const locale_t plain = newlocale(LC_ALL_MASK, "C", nullptr);
  char* end = nullptr;
  const double value = strtod_l(text.c_str(), &end, plain);
  return *end == 0 && std::isfinite(value) ? std::optional(value) : std::nullopt;
}

void* find_function(const char* /*library*/, const char* name) { return dlsym(RTLD_DEFAULT, name); }

void* load_function(const char* file, const char* name) {
  void* const library = dlopen(file, RTLD_LAZY | RTLD_LOCAL);
  if (library == nullptr) throw std::runtime_error(std::string("cannot load a library: ") + dlerror());
  return dlsym(library, name);
}

std::vector<std::string> start_program(int argc, char** argv) {
  std::signal(SIGXFSZ, SIG_IGN);  // A file-size limit then fails a write, as a full disk does.
  start_heap_on_huge_pages();
  return {argv, argv + argc};
}

bool errors_go_to_terminal() { return isatty(STDERR_FILENO) != 0; }

bool open_browser(const std::string& url) try {
  return run_program({opener, url}, ".", "/dev/null", "/dev/null").status == 0;
} catch (const std::system_error&) {
  return false;
}

// SO_REUSEPORT would let two servers share a port unnoticed.
void claim_port_alone(std::uintptr_t socket) {
  const int yes = 1;
  setsockopt(static_cast<int>(socket), SOL_SOCKET, SO_REUSEADDR, &yes, sizeof yes);
}

Exit run_program(const std::vector<std::string>& words, const fs::path& folder, const fs::path& output,
                 const fs::path& errors) {
  posix_spawn_file_actions_t actions;
  posix_spawn_file_actions_init(&actions);
  posix_spawn_file_actions_addopen(&actions, STDIN_FILENO, "/dev/null", O_RDONLY, 0);
  posix_spawn_file_actions_addopen(&actions, STDOUT_FILENO, output.c_str(), O_WRONLY | O_CREAT, 0600);
  posix_spawn_file_actions_addopen(&actions, STDERR_FILENO, errors.c_str(), O_WRONLY | O_CREAT, 0600);
  posix_spawn_file_actions_addchdir_np(&actions, folder.c_str());
  std::vector<char*> argv(words.size() + 1);
  for (std::size_t i = 0; i < words.size(); ++i) argv[i] = const_cast<char*>(words[i].c_str());

  pid_t child = 0;
  const int error = posix_spawnp(&child, words.at(0).c_str(), &actions, nullptr, argv.data(), environment());
  posix_spawn_file_actions_destroy(&actions);
  if (error != 0) throw std::system_error(error, std::generic_category(), words[0]);
  int status = 0;
  rusage usage{};
  while (wait4(child, &status, 0, &usage) < 0) require(errno == EINTR);
  return {WIFEXITED(status) ? WEXITSTATUS(status) : 128 + WTERMSIG(status),
          static_cast<double>(usage.ru_maxrss) * bytes_in_unit_of_rss};
}

}  // namespace dsfs::system

#endif
