#ifdef _WIN32

// clang-format off
#include <winsock2.h>
#include <windows.h>
#include <psapi.h>
#include <shellapi.h>
// clang-format on

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>
#include <system_error>

#include "libdsfs/system/system.hpp"

namespace dsfs::system {
namespace {

namespace fs = std::filesystem;

constexpr DWORD share_all = FILE_SHARE_READ | FILE_SHARE_WRITE | FILE_SHARE_DELETE;
constexpr std::size_t most_bytes_at_once = 1 << 30;

void require(bool succeeded) {
  if (!succeeded) throw std::system_error(static_cast<int>(GetLastError()), std::system_category());
}

HANDLE native(std::intptr_t handle) { return reinterpret_cast<HANDLE>(handle); }

/// -1 after a failure.
std::intptr_t open_file(const fs::path& path, DWORD access, DWORD creation, DWORD flags,
                        SECURITY_ATTRIBUTES* security = nullptr) {
  return reinterpret_cast<std::intptr_t>(
      CreateFileW(path.c_str(), access, share_all, security, creation, flags, nullptr));
}

OVERLAPPED position_at(std::int64_t offset) {
  OVERLAPPED position{};
  position.Offset = static_cast<DWORD>(offset);
  position.OffsetHigh = static_cast<DWORD>(offset >> 32);
  return position;
}

std::wstring widened(const std::string& text) {
  std::wstring wide(text.size(), 0);
  wide.resize(MultiByteToWideChar(CP_UTF8, 0, text.data(), static_cast<int>(text.size()), wide.data(),
                                  static_cast<int>(wide.size())));
  return wide;
}

std::string narrowed(std::wstring_view wide) {
  std::string text(3 * wide.size(), 0);
  text.resize(WideCharToMultiByte(CP_UTF8, 0, wide.data(), static_cast<int>(wide.size()), text.data(),
                                  static_cast<int>(text.size()), nullptr, nullptr));
  return text;
}

/// As CommandLineToArgvW reads it: backslashes count double before a quote.
std::string as_argument(const std::string& word) {
  std::string text = "\"";
  std::size_t backslashes = 0;
  for (const char letter : word) {
    if (letter == '"') text.append(backslashes + 1, '\\');
    backslashes = letter == '\\' ? backslashes + 1 : 0;
    text += letter;
  }
  return text.append(backslashes, '\\') + "\" ";
}

}  // namespace

File::File(const fs::path& path)
    : handle_(open_file(path, GENERIC_READ, OPEN_EXISTING, FILE_FLAG_BACKUP_SEMANTICS)) {
  require(handle_ != -1);
}

File::~File() {
  if (handle_ != -1) CloseHandle(native(handle_));
}

std::int64_t File::size() const {
  LARGE_INTEGER size{};
  GetFileSizeEx(native(handle_), &size);
  return size.QuadPart;
}

std::size_t File::read_at(std::int64_t offset, std::span<char> bytes) const {
  std::size_t done = 0;
  for (DWORD got = 1; done < bytes.size() && got > 0; done += got) {
    OVERLAPPED position = position_at(offset + static_cast<std::int64_t>(done));
    if (!ReadFile(native(handle_), bytes.data() + done,
                  static_cast<DWORD>(std::min(bytes.size() - done, most_bytes_at_once)), &got, &position))
      break;
  }
  return done;
}

void File::write_at(std::int64_t offset, std::string_view bytes) const {
  for (DWORD written = 0; !bytes.empty(); bytes.remove_prefix(written), offset += written) {
    OVERLAPPED position = position_at(offset);
    require(WriteFile(native(handle_), bytes.data(),
                      static_cast<DWORD>(std::min(bytes.size(), most_bytes_at_once)), &written, &position));
  }
}

void File::clear() const {
  require(SetFilePointerEx(native(handle_), {}, nullptr, FILE_BEGIN) && SetEndOfFile(native(handle_)));
}

StagedFile::StagedFile(fs::path temporary) : temporary_(std::move(temporary)), named_(true) {
  handle_ = open_file(temporary_, GENERIC_READ | GENERIC_WRITE, CREATE_NEW, FILE_ATTRIBUTE_NORMAL);
  require(handle_ != -1);
}

StagedFile::~StagedFile() {
  if (named_) DeleteFileW(temporary_.c_str());
}

void StagedFile::prepare() { require(FlushFileBuffers(native(handle_))); }

void StagedFile::replace(const fs::path& target) {
  CloseHandle(native(handle_));
  handle_ = -1;
  require(
      MoveFileExW(temporary_.c_str(), target.c_str(), MOVEFILE_REPLACE_EXISTING | MOVEFILE_WRITE_THROUGH));
  named_ = false;
}

MappedFile::MappedFile(const fs::path& path) {
  const File file(path);
  const HANDLE mapping = CreateFileMappingW(native(file.handle_), nullptr, PAGE_WRITECOPY, 0, 0, nullptr);
  require(mapping != nullptr);
  void* memory = MapViewOfFile(mapping, FILE_MAP_COPY, 0, 0, 0);
  CloseHandle(mapping);
  require(memory != nullptr);
  bytes_ = {static_cast<char*>(memory), static_cast<std::size_t>(file.size())};
}

MappedFile::~MappedFile() { UnmapViewOfFile(bytes_.data()); }

std::optional<std::string> file_stamp(const fs::path& path) {
  const std::intptr_t handle =
      open_file(path, FILE_READ_ATTRIBUTES, OPEN_EXISTING, FILE_FLAG_BACKUP_SEMANTICS);
  if (handle == -1) return std::nullopt;
  BY_HANDLE_FILE_INFORMATION about{};
  GetFileInformationByHandle(native(handle), &about);
  CloseHandle(native(handle));
  std::string stamp;
  for (const DWORD part :
       {about.dwVolumeSerialNumber, about.nFileIndexHigh, about.nFileIndexLow, about.nFileSizeHigh,
        about.nFileSizeLow, about.ftLastWriteTime.dwHighDateTime, about.ftLastWriteTime.dwLowDateTime})
    stamp += std::to_string(part) + " ";
  return stamp;
}

bool can_write_in(const fs::path& folder) {
  const std::intptr_t handle = open_file(folder, FILE_ADD_FILE, OPEN_EXISTING, FILE_FLAG_BACKUP_SEMANTICS);
  return handle != -1 && CloseHandle(native(handle));
}

std::FILE* open_null_stream() { return std::fopen("NUL", "w"); }

void* allocate_pages(std::size_t bytes) {
  void* pages = VirtualAlloc(nullptr, bytes, MEM_RESERVE | MEM_COMMIT, PAGE_READWRITE);
  if (pages == nullptr) throw std::bad_alloc();
  return pages;
}

void free_pages(void* pages, std::size_t /*bytes*/) { VirtualFree(pages, 0, MEM_RELEASE); }

std::optional<double> parse_double(const std::string& text) {
  double value = 0;
  const auto [stop, error] = std::from_chars(text.data(), text.data() + text.size(), value);
  return error == std::errc() && stop == text.data() + text.size() && std::isfinite(value)
             ? std::optional(value)
             : std::nullopt;
}

void* load_function(const char* file, const char* name) {
  const HMODULE library = LoadLibraryA(file);
  if (library == nullptr) throw std::runtime_error(std::string("cannot load a library: ") + file);
  return reinterpret_cast<void*>(GetProcAddress(library, name));
}

void* find_function(const char* library, const char* name) {
  std::array<HMODULE, 1024> modules{};
  DWORD used_bytes = 0;
  EnumProcessModules(GetCurrentProcess(), modules.data(), sizeof modules, &used_bytes);
  for (const HMODULE module : modules) {
    std::array<char, MAX_PATH> file{};
    if (module == nullptr || GetModuleBaseNameA(GetCurrentProcess(), module, file.data(), MAX_PATH) == 0)
      continue;
    const std::string_view base(file.data());
    if (!base.substr(base.starts_with("lib") ? 3 : 0).starts_with(library)) continue;
    if (const FARPROC found = GetProcAddress(module, name)) return reinterpret_cast<void*>(found);
  }
  return nullptr;
}

std::vector<std::string> start_program(int /*argc*/, char** /*argv*/) {
  SetConsoleOutputCP(CP_UTF8);
  int count = 0;
  wchar_t** const wide = CommandLineToArgvW(GetCommandLineW(), &count);
  std::vector<std::string> arguments(count);
  std::transform(wide, wide + count, arguments.begin(), narrowed);
  LocalFree(wide);
  return arguments;
}

// The progress bar needs its escape sequences understood.
bool errors_go_to_terminal() {
  const HANDLE errors = GetStdHandle(STD_ERROR_HANDLE);
  DWORD mode = 0;
  return GetConsoleMode(errors, &mode) && SetConsoleMode(errors, mode | ENABLE_VIRTUAL_TERMINAL_PROCESSING);
}

bool open_browser(const std::string& url) {
  constexpr std::intptr_t last_error_code = 32;
  return reinterpret_cast<std::intptr_t>(ShellExecuteW(nullptr, L"open", widened(url).c_str(), nullptr,
                                                       nullptr, SW_SHOWNORMAL)) > last_error_code;
}

// Here, SO_REUSEADDR would let another program take the port over.
void claim_port_alone(std::uintptr_t socket) {
  const BOOL yes = TRUE;
  setsockopt(socket, SOL_SOCKET, SO_EXCLUSIVEADDRUSE, reinterpret_cast<const char*>(&yes), sizeof yes);
}

Exit run_program(const std::vector<std::string>& words, const fs::path& folder, const fs::path& output,
                 const fs::path& errors) {
  std::string line;
  for (const std::string& word : words) line += as_argument(word);
  std::wstring wide_line = widened(line);
  SECURITY_ATTRIBUTES inherited{sizeof inherited, nullptr, TRUE};
  STARTUPINFOW start{};
  start.cb = sizeof start;
  start.dwFlags = STARTF_USESTDHANDLES;
  start.hStdInput = native(open_file("NUL", GENERIC_READ, OPEN_EXISTING, 0, &inherited));
  start.hStdOutput = native(open_file(output, GENERIC_WRITE, CREATE_ALWAYS, 0, &inherited));
  start.hStdError = native(open_file(errors, GENERIC_WRITE, CREATE_ALWAYS, 0, &inherited));
  PROCESS_INFORMATION child{};
  const bool started = CreateProcessW(nullptr, wide_line.data(), nullptr, nullptr, TRUE, 0, nullptr,
                                      folder.c_str(), &start, &child);
  const auto cause = static_cast<int>(GetLastError());
  for (const HANDLE handle : {start.hStdInput, start.hStdOutput, start.hStdError}) CloseHandle(handle);
  if (!started) throw std::system_error(cause, std::system_category(), words.at(0));

  WaitForSingleObject(child.hProcess, INFINITE);
  DWORD status = 0;
  GetExitCodeProcess(child.hProcess, &status);
  PROCESS_MEMORY_COUNTERS memory{};
  GetProcessMemoryInfo(child.hProcess, &memory, sizeof memory);
  CloseHandle(child.hThread);
  CloseHandle(child.hProcess);
  return {static_cast<int>(status), static_cast<double>(memory.PeakWorkingSetSize)};
}

}  // namespace dsfs::system

#endif
