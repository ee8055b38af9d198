#include "libdsfs/io/netcdf_file.hpp"

#include <fmt/format.h>
#include <netcdf.h>
#include <netcdf_filter.h>
#include <netcdf_mem.h>

#include <algorithm>
#include <array>
#include <cmath>

#include "libdsfs/io/text.hpp"
#include "libdsfs/limits.hpp"

namespace dsfs::detail {
namespace {

// netCDF brings some forty libraries, mostly for the network, and few maps need it. Where the build knows its
// file, it is therefore loaded at its first use.
#ifdef DSFS_NETCDF_FILE
#define NETCDF_ADDRESS(function) system::load_function(DSFS_NETCDF_FILE, #function)
#define HDF5_ADDRESS(function) system::load_function(DSFS_NETCDF_FILE, #function)
#else
#define NETCDF_ADDRESS(function) (&::function)
#define HDF5_ADDRESS(function) system::find_function("hdf5", #function)
#endif
#define NETCDF_FUNCTION(function) reinterpret_cast<decltype(&::function)>(NETCDF_ADDRESS(function))

/// The functions that dsfs calls, under netCDF's own names.
struct NetcdfFunctions {
  decltype(&::nc_close) nc_close = NETCDF_FUNCTION(nc_close);
  decltype(&::nc_free_string) nc_free_string = NETCDF_FUNCTION(nc_free_string);
  decltype(&::nc_get_att_double) nc_get_att_double = NETCDF_FUNCTION(nc_get_att_double);
  decltype(&::nc_get_att_string) nc_get_att_string = NETCDF_FUNCTION(nc_get_att_string);
  decltype(&::nc_get_att_text) nc_get_att_text = NETCDF_FUNCTION(nc_get_att_text);
  decltype(&::nc_get_vara_double) nc_get_vara_double = NETCDF_FUNCTION(nc_get_vara_double);
  decltype(&::nc_inq_att) nc_inq_att = NETCDF_FUNCTION(nc_inq_att);
  decltype(&::nc_inq_attlen) nc_inq_attlen = NETCDF_FUNCTION(nc_inq_attlen);
  decltype(&::nc_inq_dim) nc_inq_dim = NETCDF_FUNCTION(nc_inq_dim);
  decltype(&::nc_inq_format) nc_inq_format = NETCDF_FUNCTION(nc_inq_format);
  decltype(&::nc_inq_var_chunking) nc_inq_var_chunking = NETCDF_FUNCTION(nc_inq_var_chunking);
  decltype(&::nc_inq_var_deflate) nc_inq_var_deflate = NETCDF_FUNCTION(nc_inq_var_deflate);
  decltype(&::nc_inq_var_endian) nc_inq_var_endian = NETCDF_FUNCTION(nc_inq_var_endian);
  decltype(&::nc_inq_var_filter_ids) nc_inq_var_filter_ids = NETCDF_FUNCTION(nc_inq_var_filter_ids);
  decltype(&::nc_inq_vardimid) nc_inq_vardimid = NETCDF_FUNCTION(nc_inq_vardimid);
  decltype(&::nc_inq_varid) nc_inq_varid = NETCDF_FUNCTION(nc_inq_varid);
  decltype(&::nc_inq_varndims) nc_inq_varndims = NETCDF_FUNCTION(nc_inq_varndims);
  decltype(&::nc_inq_vartype) nc_inq_vartype = NETCDF_FUNCTION(nc_inq_vartype);
  decltype(&::nc_open_mem) nc_open_mem = NETCDF_FUNCTION(nc_open_mem);
  decltype(&::nc_set_var_chunk_cache) nc_set_var_chunk_cache = NETCDF_FUNCTION(nc_set_var_chunk_cache);
  decltype(&::nc_strerror) nc_strerror = NETCDF_FUNCTION(nc_strerror);
};

/// Looks up all functions at the first call.
const NetcdfFunctions& netcdf() {
  static const NetcdfFunctions functions;
  return functions;
}

std::mutex library_mutex;

/// netCDF turns off HDF5's printing of errors, many of them harmless, only in the first thread that uses it.
/// The function is looked up so that it is that of the HDF5 which netCDF loaded.
void silence_hdf5_in_this_thread() {
  using SetErrorPrinter = int (*)(std::int64_t stack, void* printer, void* printer_data);
  constexpr std::int64_t default_stack = 0;
  static const auto set_error_printer = reinterpret_cast<SetErrorPrinter>(HDF5_ADDRESS(H5Eset_auto2));
  if (set_error_printer != nullptr) set_error_printer(default_stack, nullptr, nullptr);
}

bool has_netcdf_signature(std::string_view bytes) {
  // HDF5 allows a user block of 512, 1024, 2048... bytes before its signature.
  for (std::size_t offset = 0; offset < bytes.size(); offset = std::max<std::size_t>(512, 2 * offset)) {
    if (bytes.substr(offset).starts_with("\x89HDF")) return true;
  }
  return bytes.starts_with("CDF");
}

void require_size_of_sofa_file(std::size_t size_bytes, const std::string& name) {
  constexpr std::size_t gibibyte = 1 << 30;
  if (size_bytes == 0) throw InputError(name + ": the file is empty");
  if (size_bytes > limits::sofa_file_bytes)
    throw InputError(fmt::format("{}: its {} bytes are over the limit of {} GiB for SOFA files", name,
                                 size_bytes, limits::sofa_file_bytes / gibibyte));
}

}  // namespace

NetcdfFile::NetcdfFile(const std::filesystem::path& path)
    : lock_(library_mutex), name_(printable(path.string())), file_(path) {
  require_size_of_sofa_file(file_.size_bytes(), name_);
  bytes_ = file_.map();
  const std::string_view bytes(bytes_.data(), bytes_.size());
  if (!has_netcdf_signature(bytes)) {
    const bool markup = trim(bytes.substr(0, 64)).starts_with('<');
    throw InputError(fmt::format("{}: this is not a SOFA file{}; it starts with {}", name_,
                                 markup ? " but a web page, perhaps from a failed download" : "",
                                 quote(bytes.substr(0, 40))));
  }
  silence_hdf5_in_this_thread();
  check(netcdf().nc_open_mem("head.sofa", NC_NOWRITE, bytes_.size(), bytes_.data(), &id_), "open it");
}

NetcdfFile::~NetcdfFile() { netcdf().nc_close(id_); }

void NetcdfFile::check(int status, const std::string& action) const {
  if (status == NC_NOERR) return;
  throw InputError(fmt::format("{}: cannot {}; the file is damaged or cut short ({})", name_, action,
                               netcdf().nc_strerror(status)));
}

std::optional<NetcdfFile::Variable> NetcdfFile::find(const std::string& name) const {
  Variable variable{name};
  if (netcdf().nc_inq_varid(id_, name.c_str(), &variable.id) != NC_NOERR) return std::nullopt;
  int rank = 0;
  check(netcdf().nc_inq_varndims(id_, variable.id, &rank), "inspect " + name);
  std::vector<int> dimension_ids(rank);
  check(netcdf().nc_inq_vardimid(id_, variable.id, dimension_ids.data()), "inspect " + name);
  for (const int dimension : dimension_ids) {
    std::array<char, NC_MAX_NAME + 1> text{};
    std::size_t length = 0;
    check(netcdf().nc_inq_dim(id_, dimension, text.data(), &length), "inspect " + name);
    variable.shape.push_back(length);
    variable.dimensions.emplace_back(text.data());
    variable.elements *= static_cast<double>(length);
  }
  return variable;
}

NetcdfFile::Variable NetcdfFile::require(const std::string& name) const {
  if (const auto variable = find(name)) return *variable;
  throw InputError(fmt::format("{}: it has no variable {}, which a SOFA head needs", name_, name));
}

std::string NetcdfFile::attribute(const std::string& name, const Variable* variable) const {
  const int owner = variable != nullptr ? variable->id : NC_GLOBAL;
  nc_type type = NC_NAT;
  std::size_t length = 0;
  if (netcdf().nc_inq_att(id_, owner, name.c_str(), &type, &length) != NC_NOERR) return {};
  std::string text;
  if (type == NC_CHAR) {
    text.resize(length);
    check(netcdf().nc_get_att_text(id_, owner, name.c_str(), text.data()), "read " + name);
  } else if (type == NC_STRING && length == 1) {
    char* stored = nullptr;
    check(netcdf().nc_get_att_string(id_, owner, name.c_str(), &stored), "read " + name);
    text = stored != nullptr ? stored : "";
    netcdf().nc_free_string(1, &stored);
  }
  return std::string(trim(printable(text)));
}

/// Empty if the variable is stored in one piece.
std::vector<std::size_t> NetcdfFile::chunk_shape(const Variable& variable) const {
  std::vector<std::size_t> shape(variable.shape.size());
  int storage = NC_CONTIGUOUS;
  netcdf().nc_inq_var_chunking(id_, variable.id, &storage, shape.data());
  return storage == NC_CHUNKED ? shape : std::vector<std::size_t>{};
}

// It takes only 64-bit floats, undoes a shuffle whenever it inflates, and cannot follow the index of many
// chunks.
bool NetcdfFile::suits_libmysofa(const Variable& variable) const {
  constexpr double most_chunks = 64;
  constexpr double most_values = 1 << 22;  // It holds them all as doubles first.
  int format = 0;
  nc_type type = NC_NAT;
  std::size_t filters = 0;
  int shuffled = 0;
  int deflated = 0;
  int byte_order = NC_ENDIAN_BIG;
  if (netcdf().nc_inq_format(id_, &format) != NC_NOERR ||
      (format != NC_FORMAT_NETCDF4 && format != NC_FORMAT_NETCDF4_CLASSIC))
    return false;
  netcdf().nc_inq_vartype(id_, variable.id, &type);
  netcdf().nc_inq_var_endian(id_, variable.id, &byte_order);
  netcdf().nc_inq_var_deflate(id_, variable.id, &shuffled, &deflated, nullptr);
  netcdf().nc_inq_var_filter_ids(id_, variable.id, &filters, nullptr);
  const std::vector<std::size_t> chunk = chunk_shape(variable);
  double chunks = 1;
  for (std::size_t i = 0; i < chunk.size(); ++i)
    chunks *= std::ceil(static_cast<double>(variable.shape[i]) / static_cast<double>(chunk[i]));
  const bool is_plain = chunk.empty() || (shuffled != 0 && deflated != 0 && filters <= 2);
  return type == NC_DOUBLE && byte_order != NC_ENDIAN_BIG && is_plain && chunks <= most_chunks &&
         variable.elements <= most_values;
}

template <class Value>
std::vector<Value> NetcdfFile::read(const Variable& variable) const {
  if (variable.elements == 0 || variable.elements > limits::sofa_samples) {
    throw InputError(fmt::format("{}: {} declares {:.0f} values; the limit is 1 to {}", name_, variable.name,
                                 variable.elements, limits::sofa_samples));
  }
  const std::size_t rows = variable.shape.empty() ? 1 : variable.shape[0];
  const std::size_t row_size = static_cast<std::size_t>(variable.elements) / rows;
  if (const auto chunk = chunk_shape(variable); !chunk.empty()) {
    // Each chunk is inflated once, however many slabs it spans.
    netcdf().nc_set_var_chunk_cache(id_, variable.id, 10 * chunk[0] * row_size + (1 << 20), 10007, 1);
  }
  double fill = NC_FILL_DOUBLE;
  std::size_t fill_length = 0;
  if (netcdf().nc_inq_attlen(id_, variable.id, "_FillValue", &fill_length) == NC_NOERR && fill_length == 1) {
    netcdf().nc_get_att_double(id_, variable.id, "_FillValue", &fill);
  }

  std::vector<Value> values;
  values.reserve(rows * row_size);
  std::vector<double> slab;
  bool only_zeros = true;
  std::vector<std::size_t> start(std::max<std::size_t>(variable.shape.size(), 1));
  std::vector<std::size_t> count = variable.shape.empty() ? std::vector<std::size_t>{1} : variable.shape;
  for (; start[0] < rows; start[0] += count[0]) {
    count[0] = std::clamp<std::size_t>((1 << 16) / row_size, 1, rows - start[0]);
    slab.resize(count[0] * row_size);
    check(netcdf().nc_get_vara_double(id_, variable.id, start.data(), count.data(), slab.data()),
          "read " + variable.name);
    // A fill value of 0 is also a valid sample. Millions of zeros from the start on were never written.
    const auto is_bad = [&](double value) {
      return !(std::abs(value) < 1e30) || (value == fill && fill != 0);
    };
    only_zeros = only_zeros && std::all_of(slab.begin(), slab.end(), [](double value) { return value == 0; });
    const bool unwritten = only_zeros && values.size() > 1 << 23;
    if (const auto bad = unwritten ? slab.begin() : std::find_if(slab.begin(), slab.end(), is_bad);
        bad != slab.end()) {
      throw InputError(
          fmt::format("{}: {} holds {} in measurement {}", name_, variable.name,
                      std::isfinite(*bad) ? "missing values" : "NaN or infinity (not a finite number)",
                      start[0] + (bad - slab.begin()) / row_size + 1));
    }
    values.insert(values.end(), slab.begin(), slab.end());
  }
  return values;
}

std::vector<double> NetcdfFile::read_doubles(const Variable& variable) const {
  return read<double>(variable);
}
std::vector<float> NetcdfFile::read_floats(const Variable& variable) const { return read<float>(variable); }

}  // namespace dsfs::detail
