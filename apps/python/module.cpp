// The study library for Python, as plain strings, lists and arrays. The package in dsfs/ does the rest.
#include <pybind11/numpy.h>
#include <pybind11/pybind11.h>
#include <pybind11/stl.h>

#include <array>
#include <atomic>
#include <future>
#include <memory>
#include <thread>

#include "apps/study/designing/designing.hpp"
#include "dsfs/study.hpp"

namespace {

namespace py = pybind11;
using namespace dsfs;
using namespace pybind11::literals;
using namespace std::chrono_literals;

/// Runs that were interrupted, and have not noticed yet.
std::atomic<int> running = 0;

struct Cancelled {};

/// File names in messages need not be UTF-8.
py::str to_str(const std::string& text) {
  return py::reinterpret_steal<py::str>(PyUnicode_DecodeUTF8(text.data(), std::ssize(text), "replace"));
}

/// On a thread of its own, so that this one can watch for Ctrl-C. An interrupted run ends at its next
/// progress report.
Result run_interruptibly(Request request, const std::function<Result(const Request&)>& task) {
  const auto cancelled = std::make_shared<std::atomic<bool>>(false);
  request.progress = [cancelled](double /*done*/) {
    if (*cancelled) throw Cancelled{};
  };
  std::packaged_task<Result()> work([task, request = std::move(request)] { return task(request); });
  std::future<Result> result = work.get_future();
  ++running;
  std::thread([work = std::move(work)]() mutable {
    work();
    --running;
  }).detach();
  while (true) {
    {
      const py::gil_scoped_release unlocked;
      if (result.wait_for(50ms) == std::future_status::ready) break;
    }
    *cancelled = PyErr_CheckSignals() != 0;
    if (*cancelled) throw py::error_already_set();
  }
  return result.get();
}

void wait_for_interrupted_runs() {
  const py::gil_scoped_release unlocked;
  for (int i = 0; i < 1000 && running > 0; ++i) std::this_thread::sleep_for(10ms);
}

py::dict columns_of(const Map& map) {
  py::dict columns;
  const auto add = [&](const std::string& name, const auto& value_at) {
    py::array_t<double> values({map.settings.grid_points, map.settings.grid_points});
    double* const out = values.mutable_data();
    for (std::size_t i = 0; i < map.points.size(); ++i) out[i] = value_at(i);
    columns[name.c_str()] = values;
  };
  std::vector<Vec3> positions_m(map.points.size());
  for (std::size_t i = 0; i < positions_m.size(); ++i) positions_m[i] = map.position_m(i);
  add("x_m", [&](std::size_t i) { return positions_m[i].x; });
  add("y_m", [&](std::size_t i) { return positions_m[i].y; });
  add("z_m", [&](std::size_t i) { return positions_m[i].z; });
  add("inside", [&](std::size_t i) { return map.points[i].inside; });
  for (const Quantity& quantity : quantities_of(map))
    add(quantity.name, [&](std::size_t i) { return quantity.of(map.points[i]); });
  return columns;
}

py::list list_of(const std::vector<Quantity>& listed) {
  py::list all;
  for (const Quantity& one : listed) {
    all.append(py::dict("name"_a = one.name, "figure"_a = one.figure, "label"_a = one.label,
                        "unit"_a = one.unit, "low"_a = one.low, "high"_a = one.high,
                        "colours"_a = one.colours));
  }
  return all;
}

/// The arrays of one block, or of a map without blocks.
py::dict grid_of(const Map& map) {
  std::vector<std::array<double, 2>> corners;
  for (const Vec2& corner : map.settings.audience_m) corners.push_back({corner.x, corner.y});
  return py::dict("columns"_a = columns_of(map), "audience_m"_a = corners,
                  "quantities"_a = list_of(quantities_of(map)));
}

/// What a task computed, from which it can write its files.
struct Work {
  std::function<Result(const Request&)> write;
};

/// Each as its message and its code.
py::list warnings_of(const Warnings& warnings, Spelling spelling) {
  py::list all;
  for (const Warning& one : warnings)
    all.append(py::make_tuple(to_str(spell_settings(one.message, spelling)), one.code));
  return all;
}

py::dict files_in(const Result& result) {
  py::dict files;
  for (const auto& [name, bytes] : result.files) files[to_str(name)] = py::bytes(bytes);
  return files;
}

py::dict run_task(const std::string& task, const std::vector<std::string>& inputs,
                  const std::vector<std::string>& venues, const TypedOptions& options, bool in_memory,
                  bool keeps_work) {
  Request request{
      .task = task, .inputs = inputs, .options = options, .in_memory = in_memory, .keeps_work = keeps_work};
  for (const std::string& venue : venues) request.studies.push_back(parse_study(venue, "layout.dsfs"));
  const Result result = run_interruptibly(std::move(request), run);

  py::dict found("json"_a = result.json, "text"_a = to_str(result.text), "files"_a = files_in(result),
                 "samples"_a = py::array_t<float>(std::ssize(result.samples), result.samples.data()));
  found["warnings"] = warnings_of(result.warnings, Spelling::keywords);
  if (result.write) found["work"] = Work{result.write};
  if (!result.map) return found;
  std::vector<std::array<double, 3>> positions;
  for (const Loudspeaker& one : result.layout.loudspeakers)
    positions.push_back({one.position_m.x, one.position_m.y, one.position_m.z});
  py::list grids;
  if (result.map->blocks.empty()) grids.append(grid_of(*result.map));
  for (const Map& block : result.map->blocks) grids.append(grid_of(block));
  found["grids"] = grids;
  found["loudspeakers_m"] = positions;
  found["plane"] = get_option({.map = result.map->settings}, "--plane");
  return found;
}

Study study_of(const std::string& input, bool is_venue_text, const TypedOptions& options) {
  Study study = is_venue_text ? parse_study(input, "layout.dsfs") : load_study(input);
  TypedOptions of_study;
  for (const Option& option : study_options()) {
    if (options.contains(option.name)) of_study[option.name] = options.at(option.name);
  }
  set_options(study, of_study);
  return study;
}

py::list describe_tasks() {
  py::list all;
  for (const Task& task : tasks()) {
    py::list options;
    for (const Option& one : task.options) {
      options.append(py::dict("name"_a = one.name, "key"_a = one.key(), "form"_a = one.value,
                              "help"_a = spell_settings(one.help, Spelling::keywords), "unit"_a = one.unit,
                              "default"_a = one.fallback, "repeated"_a = one.repeated));
    }
    all.append(py::dict("name"_a = task.name, "options"_a = options));
  }
  return all;
}

py::list describe_quantities() { return list_of(quantities()); }

}  // namespace

PYBIND11_MODULE(_core, module) {
  static const py::handle bad_input =
      py::exception<InputError>(module, "BadInput", PyExc_ValueError).release();
  // NOLINTNEXTLINE(performance-unnecessary-value-param): pybind11 fixes this signature.
  py::register_exception_translator([](std::exception_ptr thrown) {
    try {
      if (thrown) std::rethrow_exception(thrown);
    } catch (const InputError& error) {
      PyErr_SetObject(bad_input.ptr(), to_str(spell_settings(error.what(), Spelling::keywords)).ptr());
    }
  });
  py::class_<Work>(module, "Work")
      .def("write", [](const Work& work, const TypedOptions& options, bool in_memory) {
        return files_in(run_interruptibly({.options = options, .in_memory = in_memory}, work.write));
      });
  module.def("version", version);
  module.def("tasks", describe_tasks);
  module.def("quantities", describe_quantities);
  module.def("run", run_task);
  module.def("venue_of", [](const std::string& input, bool is_venue_text, const TypedOptions& options) {
    const designer::WrittenVenue venue = designer::write_venue(study_of(input, is_venue_text, options));
    return py::make_tuple(venue.json, warnings_of(venue.warnings, Spelling::flags));
  });
  module.def("files_of", [](const std::string& input, bool is_venue_text, const TypedOptions& options) {
    std::vector<py::bytes> paths;
    for (const std::string& path : files_of(study_of(input, is_venue_text, options)))
      paths.emplace_back(path);
    return paths;
  });
  py::module_::import("atexit").attr("register")(py::cpp_function(wait_for_interrupted_runs));
}
