#pragma once

#include "apps/study/core/placing.hpp"
#include "binaural/feeds/listening_setup.hpp"

// From a study to the libraries' objects.

namespace dsfs::app {

/// Placed around the central seat.
Layout layout_of(const Study& study);
Scene scene_of(const Study& study);
/// The same study with its loudspeakers and its audience's corners in place of their files, and other files
/// by their full paths.
Study self_contained(Study study);
/// Nothing without feeds.
std::optional<FedScene> fed_scene_of(const Study& study, const Scene& scene);

/// On the raked floor.
Vec3 seat_in(const Study& study, Vec3 seat_m);

// The last few heads, and listeners with their tables, are kept until their file changes.
Head head_named(const std::string& name);
Listener listener_of(const Study& study);

/// A map with what it was made from.
struct MapRun {
  /// Reads every input, so that a fault shows before the work starts.
  explicit MapRun(Study given);
  void compute(const Progress& progress);
  [[nodiscard]] ListeningSetup setup() const {
    return fed ? ListeningSetup(*fed, listener) : ListeningSetup(scene, listener);
  }
  /// Of another scene with the same channels, which plays the same feeds.
  [[nodiscard]] ListeningSetup setup_of(const Scene& other) const;

  Study study;
  Study placed;  ///< Self-contained.
  Scene scene;
  std::optional<FedScene> fed;
  Map map;
  Listener listener;
  /// A further --only would confine options that came with the request, so advice cannot name a group.
  bool has_open_scope = false;
  std::string title;  ///< Of the report.
};

}  // namespace dsfs::app
