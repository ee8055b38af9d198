// Whole runs of the program, from its start to its exit.
#include <benchmark/benchmark.h>

#include <algorithm>
#include <cstdlib>

#include "apps/bench/process.hpp"
#include "apps/bench/synthetic_head.hpp"
#include "apps/bench/uneven.hpp"
#include "libdsfs/io/text.hpp"

namespace dsfs::harness {
namespace {

const ScratchFolder& workspace() {
  static const ScratchFolder folder;
  [[maybe_unused]] static const bool filled = [] {
    for (const int count : {12, 24, 120})
      save_layout(uneven_layout(count), folder / ("uneven" + std::to_string(count) + ".csv"));
    Layout hung = uneven_layout(12);
    for (Loudspeaker& one : hung.loudspeakers) one.position_m.z = 2.5;
    save_layout(hung, folder / "hung12.csv");
    std::filesystem::create_directory_symlink(shared_file("data/hrtf"), folder / "heads");
    return true;
  }();

  return folder;
}

/// The poses per second of the NumPy baseline, the best of two runs; 0 where it is missing.
double baseline_rate() {
  static const double rate = [] {
    double best = 0;
    for (int i = 0; i < 2 && std::filesystem::exists(shared_file("tools/baseline.py")); ++i) {
      const Finished run =
          run_process({"/usr/bin/python3", "-B", shared_file("tools/baseline.py")}, workspace().path());
      if (run.status == 0) best = std::max(best, std::stod(run.out));
    }
    return best;
  }();
  return rate;
}

Finished run_dsfs(const std::string& line) {
  auto words = detail::split_words(line);
  const char* other = std::getenv("DSFS_BENCH_PROGRAM");  // Such as an earlier release, to compare with.
  words.insert(words.begin(), other != nullptr ? other : DSFS_PROGRAM);
  return run_process(words, workspace().path());
}

/// Returns the mean time in seconds, or 0 after a failure.
double measure(benchmark::State& state, const std::string& line) {
  double seconds = 0;
  while (state.KeepRunning()) {
    const Finished run = run_dsfs(line);
    if (run.status != 0) {
      state.SkipWithError(run.err.c_str());
      return 0;
    }
    state.SetIterationTime(run.seconds);
    state.counters["peak_MB"] = run.peak_megabytes;
    seconds += run.seconds;
  }
  return seconds / static_cast<double>(state.iterations());
}

void command(benchmark::State& state, const std::string& line) { measure(state, line); }

void map(benchmark::State& state, const std::string& scene, int grid, int yaws = 12) {
  const double baseline = baseline_rate();
  const double seconds = measure(state, "map " + scene + " --outputs none --grid " + std::to_string(grid));
  if (seconds == 0) return;
  const double rate = 1.0 * yaws * grid * grid / seconds;
  state.counters["poses_per_s"] = rate;
  if (baseline == 0) return;
  state.counters["baseline"] = baseline;
  state.counters["x_baseline"] = rate / baseline;
}

/// Times a map with curved columns, and by turns the same map with straight ones.
void curved_map(benchmark::State& state, const std::string& splay, const std::string& options) {
  const std::string line =
      "map hung12.csv --hrtf heads/ku100_L2702.sofa --source column --length 2 --directivity cover:110x110 "
      "--outputs none " +
      options;
  const std::string curved_line = line + " --splay " + splay;
  double straight_s = 0;
  double curved_s = 0;
  while (state.KeepRunning()) {
    const Finished straight = run_dsfs(line);
    const Finished curved = run_dsfs(curved_line);
    if (straight.status != 0 || curved.status != 0) {
      state.SkipWithError((straight.err + curved.err).c_str());
      return;
    }
    state.SetIterationTime(curved.seconds);
    state.counters["peak_MB"] = curved.peak_megabytes;
    straight_s += straight.seconds;
    curved_s += curved.seconds;
  }
  state.counters["x_straight"] = curved_s / straight_s;
}

/// `preparation` runs once, untimed.
void audio(benchmark::State& state, const std::string& preparation, const std::string& line, double audio_s) {
  if (!preparation.empty()) run_dsfs(preparation);
  if (const double seconds = measure(state, line); seconds > 0)
    state.counters["x_real_time"] = audio_s / seconds;
}

void head_of_40000_directions(benchmark::State& state) {
  write_synthetic_head(
      workspace() / "dense.sofa",
      {.directions = 40'000, .taps = 256, .whole_sphere = true, .deflated = true, .shuffled = true});
  measure(state, "map 22.2 --hrtf dense.sofa");
}

// The type has moved between releases of the library.
void timed(
    decltype(benchmark::RegisterBenchmark("", static_cast<void (*)(benchmark::State&)>(nullptr))) benchmark) {
  benchmark->UseManualTime()->Iterations(3)->Unit(benchmark::kSecond);
}

constexpr auto box = " --hrtf heads/ku100_L2702.sofa --room 14x14x5,0.6";
constexpr auto twelve_boxes = "1,1,1,2,2,3,3,4,5,6,7";

BENCHMARK_CAPTURE(map, 12_grid_101, "uneven12.csv --hrtf heads/ku100_circ360.sofa", 101)
    ->Apply(timed)
    ->Iterations(10);
BENCHMARK_CAPTURE(map, 12_grid_101_kemar, "uneven12.csv", 101)->Apply(timed)->Iterations(10);
BENCHMARK_CAPTURE(map, 22_2_grid_101, "itu:9+10+3 --hrtf heads/ku100_L2702.sofa", 101)->Apply(timed);
BENCHMARK_CAPTURE(map, 12_grid_317_one_thread, "uneven12.csv --hrtf heads/ku100_circ360.sofa --threads 1",
                  317)
    ->Apply(timed);
BENCHMARK_CAPTURE(map, 12_grid_317, "uneven12.csv --hrtf heads/ku100_circ360.sofa", 317)->Apply(timed);
BENCHMARK_CAPTURE(map, 12_grid_701, "uneven12.csv --hrtf heads/ku100_circ360.sofa", 701)->Apply(timed);
BENCHMARK_CAPTURE(map, 12_grid_701_one_thread, "uneven12.csv --hrtf heads/ku100_circ360.sofa --threads 1",
                  701)
    ->Apply(timed);
BENCHMARK_CAPTURE(map, 120_grid_701, "uneven120.csv --hrtf heads/ku100_circ360.sofa", 701)->Apply(timed);
BENCHMARK_CAPTURE(map, 12_grid_1001, "uneven12.csv --hrtf heads/ku100_circ360.sofa", 1001)->Apply(timed);
BENCHMARK_CAPTURE(map, 12_grid_2217, "uneven12.csv --hrtf heads/ku100_circ360.sofa", 2217)->Apply(timed);
BENCHMARK_CAPTURE(map, 22_2_grid_501, "itu:9+10+3 --hrtf heads/ku100_L2702.sofa", 501)->Apply(timed);
BENCHMARK_CAPTURE(map, 12_grid_701_one_yaw, "uneven12.csv --hrtf heads/ku100_circ360.sofa --yaw 0", 701, 1)
    ->Apply(timed);
BENCHMARK_CAPTURE(map, box_12_grid_301, std::string("uneven12.csv") + box, 301)->Apply(timed);
BENCHMARK_CAPTURE(map, box_12_balloons_grid_301,
                  std::string("uneven12.csv --directivity heads/../loudspeakers/IF2108.CF2") + box, 301)
    ->Apply(timed);
BENCHMARK_CAPTURE(map, box_12_grid_1001, std::string("uneven12.csv") + box, 1001)->Apply(timed);
BENCHMARK_CAPTURE(map, box_120_grid_301, std::string("uneven120.csv") + box, 301)->Apply(timed);
BENCHMARK_CAPTURE(curved_map, given_grid_101, twelve_boxes, "--grid 101")->Apply(timed);
BENCHMARK_CAPTURE(curved_map, audience_grid_101, "audience", "--grid 101")->Apply(timed);
BENCHMARK_CAPTURE(curved_map, given_grid_501, twelve_boxes, "--grid 501")->Apply(timed);
BENCHMARK_CAPTURE(curved_map, audience_grid_501, "audience", "--grid 501")->Apply(timed);
BENCHMARK_CAPTURE(curved_map, given_box_grid_101, twelve_boxes, "--grid 101 --room 14x14x6,0.6")
    ->Apply(timed);
BENCHMARK_CAPTURE(curved_map, audience_box_grid_101, "audience", "--grid 101 --room 14x14x6,0.6")
    ->Apply(timed);
BENCHMARK_CAPTURE(curved_map, given_box_grid_301, twelve_boxes, "--grid 301 --room 14x14x6,0.6")
    ->Apply(timed);
BENCHMARK_CAPTURE(curved_map, audience_box_grid_301, "audience", "--grid 301 --room 14x14x6,0.6")
    ->Apply(timed);
BENCHMARK_CAPTURE(map, order_3_grid_101,
                  "uneven12.csv --hrtf heads/ku100_circ360.sofa --playback ambisonics:3", 101)
    ->Apply(timed);
BENCHMARK_CAPTURE(audio, feeds_map, "render uneven12.csv --loudspeakers -o feeds.wav",
                  "map uneven12.csv --feeds feeds.wav", 10)
    ->Apply(timed);
// Independent noises of one level are a diffuse field in N3D.
BENCHMARK_CAPTURE(
    audio, ambisonic_file_60_s, "render ring:16 --loudspeakers --seconds 60 -o third.wav",
    "probe hemisphere:24 --at 1,1 --playback ambisonics:3 --feeds third.wav --feed-order channels "
    "--normalization n3d",
    60)
    ->Apply(timed);
BENCHMARK_CAPTURE(command, default_map_in_a_box, "map 7.1.4,radius=2 --room 6x5x3,0.25")->Apply(timed);
BENCHMARK_CAPTURE(command, default_map_in_the_church, "map heads/../rooms/traced/church.dsfs")->Apply(timed);
BENCHMARK_CAPTURE(command, default_map_22_2, "map itu:9+10+3 --hrtf heads/ku100_L2702.sofa")->Apply(timed);
BENCHMARK_CAPTURE(command, default_map, "map ring:12 --source line")->Apply(timed);
BENCHMARK_CAPTURE(command, reproduce, "reproduce")->Apply(timed);
BENCHMARK_CAPTURE(command, optimize_24, "optimize uneven24.csv --beta 0.5")->Apply(timed);
BENCHMARK_CAPTURE(command, optimize_the_halls_aims, "optimize heads/../venues/hall.dsfs --free aims")
    ->Apply(timed);
BENCHMARK_CAPTURE(
    command, plan_the_hall,
    "plan heads/../venues/hall_front.csv --room 26x28x11,1.6 --room-seat 13,14,3 --rake 8 --face 12,0 "
    "--audience heads/../venues/hall_audience.csv --count 8,12,20")
    ->Apply(timed)
    ->Iterations(1);
BENCHMARK_CAPTURE(command, optimize_24_dome, "optimize hemisphere:24")->Apply(timed);

BENCHMARK_CAPTURE(audio, render_60_s, "", "render uneven24.csv --at 1,2 --seconds 60 -o a.wav", 60)
    ->Apply(timed);
BENCHMARK_CAPTURE(audio, render_600_s, "", "render uneven24.csv --at 1,2 --seconds 600 -o a.wav", 600)
    ->Apply(timed);
BENCHMARK_CAPTURE(audio, analyze_60_s, "render ring:4 --seconds 60 -o a.wav", "analyze a.wav", 60)
    ->Apply(timed);
BENCHMARK_CAPTURE(audio, analyze_600_s, "render ring:4 --seconds 600 -o a.wav", "analyze a.wav", 600)
    ->Apply(timed);
// Last, since writing its file raises this process's peak memory, which every later child would report as its
// own.
BENCHMARK(head_of_40000_directions)->Apply(timed);

}  // namespace
}  // namespace dsfs::harness
