#pragma once

#include <cstdint>
#include <cstdio>
#include <filesystem>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

// All that differs between systems. posix.cpp and windows.cpp define it, and use no other part of dsfs. Text
// is UTF-8, and failures are std::system_error.
namespace dsfs::system {

/// A file that is read and written by position.
class File {
 public:
  /// For reading.
  explicit File(const std::filesystem::path& path);
  File(const File&) = delete;
  File& operator=(const File&) = delete;
  ~File();

  [[nodiscard]] std::int64_t size() const;
  /// Returns the number of bytes, which is short only at the end or after a fault.
  std::size_t read_at(std::int64_t offset, std::span<char> bytes) const;
  void write_at(std::int64_t offset, std::string_view bytes) const;
  void clear() const;

 protected:
  File() = default;
  std::intptr_t handle_ = -1;

  friend class MappedFile;
};

/// A new file that either replaces its target whole, or leaves nothing behind. Where the system allows it,
/// that holds even if the process is killed.
class StagedFile : public File {
 public:
  /// `temporary` is a free name in the target's folder.
  explicit StagedFile(std::filesystem::path temporary);
  StagedFile(const StagedFile&) = delete;
  StagedFile& operator=(const StagedFile&) = delete;
  ~StagedFile();

  /// Does all that can fail for lack of space.
  void prepare();
  /// After prepare(), and in one step.
  void replace(const std::filesystem::path& target);

 private:
  std::filesystem::path temporary_;
  bool named_ = false;
};

/// The bytes of a file that is not empty. Writing to them does not change it.
class MappedFile {
 public:
  explicit MappedFile(const std::filesystem::path& path);
  MappedFile(const MappedFile&) = delete;
  MappedFile& operator=(const MappedFile&) = delete;
  ~MappedFile();

  [[nodiscard]] std::span<char> bytes() const { return bytes_; }

 private:
  std::span<char> bytes_;
};

/// It changes when the file does. Nothing if there is no such file.
std::optional<std::string> file_stamp(const std::filesystem::path& path);
bool can_write_in(const std::filesystem::path& folder);
/// What is written to it is dropped. Close it with std::fclose.
std::FILE* open_null_stream();

/// Zeroed pages, which take memory only once they are touched, and which are huge where that can be asked
/// for. Throws std::bad_alloc.
void* allocate_pages(std::size_t bytes);
void free_pages(void* pages, std::size_t bytes);

/// The whole text as a finite number with a decimal point, in any locale.
std::optional<double> parse_double(const std::string& text);

/// Of a library that is loaded already, and whose name starts with `library`. Null if there is none.
void* find_function(const char* library, const char* name);
/// Of the library in this file or of one that it needs. It is loaded at the first call, and stays. Null if
/// there is no such function; throws std::runtime_error if there is no such library.
void* load_function(const char* file, const char* name);

// For programs.

/// Prepares the terminal, the heap and the signals, and returns the arguments.
std::vector<std::string> start_program(int argc, char** argv);
bool errors_go_to_terminal();
/// May wait for as long as the browser lives. Returns whether one started.
bool open_browser(const std::string& url);
/// Lets a server take a port that it has just left, but none that another one holds.
void claim_port_alone(std::uintptr_t socket);

struct Exit {
  int status = 0;  ///< 128 and more after a signal.
  double peak_bytes = 0;
};

/// Finds the program on the PATH, and runs it in `folder` without a shell and without input. Its output and
/// its errors go to the two files.
Exit run_program(const std::vector<std::string>& words, const std::filesystem::path& folder,
                 const std::filesystem::path& output, const std::filesystem::path& errors);

}  // namespace dsfs::system
