#pragma once

#include <mutex>
#include <nlohmann/json.hpp>
#include <string>
#include <vector>

#include "dsfs/study.hpp"

namespace dsfs::designer {

using Json = nlohmann::ordered_json;

/// One request of the page. The body is a venue as JSON, or for "hold" and "open" a dropped file.
struct Question {
  std::string action;
  std::string body;
  std::multimap<std::string, std::string> parameters;
  Progress progress;
};

struct Answer {
  Json fields = Json::object();
  std::string bytes;  ///< A file, or 32-bit floats.
};

/// Answers the page from the study library. The page holds the venue, so this keeps only dropped files and
/// the progress of its searches.
class Workbench {
 public:
  /// Throws an InputError unless `start` can be mapped. `run_options` go to every task. With `is_fresh`, the
  /// page first offers a choice of venues.
  Workbench(const Study& start, TypedOptions run_options, bool is_fresh);

  /// Throws InputError.
  [[nodiscard]] Answer answer(const Question& question) const;

 private:
  void require_readable(const std::vector<std::string>& paths) const;
  [[nodiscard]] Study checked(Study study) const;
  [[nodiscard]] Study study_in(const Question& question) const;
  [[nodiscard]] Result run_task(const std::string& task, Study study, TypedOptions options,
                                const Progress& progress) const;
  [[nodiscard]] std::string keep(const std::string& name, const std::string& bytes) const;

  [[nodiscard]] Answer start(const Question& question) const;
  [[nodiscard]] Answer open(const Question& question) const;
  [[nodiscard]] Answer set(const Question& question) const;
  [[nodiscard]] Answer map(const Question& question) const;
  [[nodiscard]] Answer advise(const Question& question) const;
  [[nodiscard]] Answer optimize(const Question& question) const;
  [[nodiscard]] Answer plan(const Question& question) const;
  [[nodiscard]] Answer progress(const Question& question) const;
  [[nodiscard]] Answer fit(const Question& question) const;
  [[nodiscard]] Answer hold(const Question& question) const;
  [[nodiscard]] Result search(const std::string& task, const Question& question) const;
  [[nodiscard]] Answer probe(const Question& question) const;
  [[nodiscard]] Answer listen(const Question& question) const;
  [[nodiscard]] Answer download(const Question& question) const;

  TypedOptions run_options_;
  std::vector<std::string> readable_;  ///< The files that the command line's venue names.
  Json start_;
  mutable std::mutex guard_;
  mutable std::size_t held_bytes_ = 0;
  mutable std::map<std::string, double> done_by_lane_;
};

}  // namespace dsfs::designer
