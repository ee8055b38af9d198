#include <fmt/format.h>

#include "apps/study/core/describe.hpp"
#include "apps/study/core/sizes.hpp"
#include "apps/study/core/venue_file.hpp"
#include "apps/study/figures/layout_figures.hpp"
#include "apps/study/figures/map_figures.hpp"
#include "apps/study/output/room_results.hpp"
#include "apps/study/output/schedule.hpp"
#include "apps/study/report/answer.hpp"
#include "apps/study/report/html.hpp"
#include "apps/study/report/planning.hpp"
#include "apps/study/report/sections.hpp"
#include "libdsfs/io/text.hpp"
#include "libdsfs/warnings.hpp"

namespace dsfs::app {
namespace {

using PlanRows = std::vector<std::vector<std::string>>;

constexpr int most_decimals_of_percent = 6;

std::string whole_percent(double share) { return fixed_size(100 * share, 0); }

/// Names the blocks that fall short of the target, with their shares.
std::string short_blocks_of(const PlannedVenue& plan, double target) {
  std::vector<std::string> blocks;
  const Map& map = plan.run.map;
  for (std::size_t b = 0; b < map.blocks.size(); ++b) {
    const double share = map.blocks[b].summary.enveloped_fraction;
    if (share < target)
      blocks.push_back(
          fmt::format("{} % in {}", percent_against(share, target), quote(map.settings.blocks[b].name)));
  }
  return join(blocks);
}

std::string answer_of(const Planning& planning) {
  const PlannedVenue& shown = planning.shown();
  const bool has_blocks = shown.run.map.blocks.size() > 1;
  const std::string target =
      fmt::format("the target of {} %{}", format_number(100 * planning.target, most_decimals_of_percent),
                  has_blocks ? " in every block" : "");
  std::string share = percent_against(shown.share(), planning.target) + " % of the seats";
  const std::vector<Loudspeaker>& all = shown.run.scene.layout().loudspeakers;
  const std::ptrdiff_t given = std::count_if(all.begin(), all.end() - shown.count,
                                             [](const Loudspeaker& one) { return one.gain != 0; });
  if (given > 0) share += fmt::format(" together with the {} of the layout", given);
  const bool is_one = shown.count == 1;
  const std::string loudspeakers = is_one ? "1 loudspeaker" : fmt::format("{} loudspeakers", shown.count);
  const std::string envelop = is_one ? "envelops" : "envelop";
  if (planning.recommended() != nullptr)
    return fmt::format("{} {} {}, and {} {}", loudspeakers, is_one ? "reaches" : "reach", target, envelop,
                       share);
  return fmt::format("No count reaches {}; {} {} {}{}", target, loudspeakers, envelop, share,
                     has_blocks ? ", with " + short_blocks_of(shown, planning.target) : "");
}

std::string limit_of(const Planning& planning) {
  if (planning.recommended() != nullptr) return "";
  std::string text = reason_text(planning.shown().run);
  if (const std::optional<PlannedVenue>& columns = planning.with_columns) {
    text += fmt::format(
        " With {} curved columns of {:g} m, {} % would be enveloped; plan_{}_columns.dsfs has them.",
        columns->count, columns->run.scene.layout().loudspeakers.back().length_m.value_or(0),
        percent_against(columns->share(), planning.target), columns->count);
  }
  return std::string(trim(text));
}

/// Says so if the plan keeps under half of its share at the low end of the range.
std::string doubt_about(const PlannedVenue& plan) {
  const double low = plan.run.map.summary.enveloped_range.low;
  if (low >= plan.share() / 2) return "";
  return fmt::format(
      "with {} loudspeakers, the low end of the range is {}, which is under half of the share. Most seats "
      "only just pass, so the model's own errors could take them away",
      plan.count, describe_share(low));
}

PlanRows count_rows(const Planning& planning) {
  const bool in_room = has_room(planning.shown().run.scene.settings());
  PlanRows rows{{"Count", "Enveloped (%)", "Range (%)", "Evenly spaced (%)"}};
  if (in_room) rows.back().emplace_back("Direct share (%)");
  if (planning.shown().run.map.summary.spl)
    rows.back().insert(rows.back().end(), {"Mean SPL (dB)", "Lowest SPL (dB)"});
  for (const PlannedVenue& plan : planning.plans) {
    const MapSummary& summary = plan.run.map.summary;
    rows.push_back({std::to_string(plan.count), percent_against(plan.share(), planning.target),
                    describe_range(summary.enveloped_range),
                    percent_against(plan.evenly_spaced.enveloped_fraction, planning.target)});
    if (in_room) rows.back().push_back(whole_percent(summary.mean_direct_share));
    if (summary.spl)
      rows.back().insert(rows.back().end(),
                         {fixed(summary.spl->mean_db, 1), fixed(summary.spl->lowest_db, 1)});
  }
  return rows;
}

/// It is empty without blocks.
PlanRows rows_of_blocks(const Planning& planning) {
  const Map& shown = planning.shown().run.map;
  if (shown.blocks.empty()) return {};
  PlanRows rows{{"Block", "Area (m²)"}};
  for (const PlannedVenue& plan : planning.plans)
    rows.back().push_back(fmt::format("With {} (%)", plan.count));
  for (std::size_t b = 0; b < shown.blocks.size(); ++b) {
    rows.push_back({shown.settings.blocks[b].name, fixed_size(shown.blocks[b].summary.audience_area_m2, 1)});
    for (const PlannedVenue& plan : planning.plans)
      rows.back().push_back(
          percent_against(plan.run.map.blocks[b].summary.enveloped_fraction, planning.target));
  }
  return rows;
}

PlanRows robustness_rows(const Planning& planning) {
  const bool is_kemar = planning.shown().run.venue.hearing.head == "kemar";
  const std::vector<std::pair<std::string, std::string>> variants{
      {"other_head", is_kemar ? "Spherical head (%)" : "KEMAR (%)"},
      {"t60_shorter", "T60 −25 % (%)"},
      {"t60_longer", "T60 +25 % (%)"},
      {"pattern_narrower", "Narrower pattern (%)"},
      {"pattern_wider", "Wider pattern (%)"}};
  PlanRows rows{{"Count"}};
  for (const auto& variant : variants) rows.back().push_back(variant.second);
  for (const PlannedVenue& plan : planning.plans) {
    rows.push_back({std::to_string(plan.count)});
    for (const auto& variant : variants) {
      const auto found = std::find_if(plan.variants.begin(), plan.variants.end(),
                                      [&](const auto& one) { return one.first == variant.first; });
      rows.back().push_back(found == plan.variants.end() ? "-" : whole_percent(found->second));
    }
  }
  return rows;
}

Figure count_figure(const Planning& planning) {
  Plot plot{"Enveloped seats by the number of loudspeakers",
            {"planned loudspeakers", 0, planning.plans.back().count + 2.0},
            {"enveloped (% of the audience)", 0, 102}};
  Series ranges{"its range", {}, {series_colour(0), 1}};
  Path planned;
  Path even;
  for (const PlannedVenue& plan : planning.plans) {
    const auto count = static_cast<double>(plan.count);
    const ShareRange range = plan.run.map.summary.enveloped_range;
    ranges.paths.push_back({{count, 100 * range.low}, {count, 100 * range.high}});
    planned.push_back({count, 100 * plan.share()});
    even.push_back({count, 100 * plan.evenly_spaced.enveloped_fraction});
  }
  plot.series = {{"", {planned}, {series_colour(0), 1.8}},
                 {"", {even}, {series_colour(1), 1.2}},
                 {"planned", {planned}, {series_colour(0), 3.5}, Mark::dots},
                 ranges,
                 {"the best even spacing", {even}, {series_colour(1), 3}, Mark::dots}};
  plot.add_thresholds("target", {100 * planning.target});
  return {"counts", {plot}};
}

Json plan_json(const PlannedVenue& plan) {
  Json json{{"count", plan.count}};
  json.update(to_json(plan.run.map.summary));
  add_block_fields(plan.run.map, json);
  json["evenly_spaced"] = to_json(plan.evenly_spaced);
  for (const auto& [name, share] : plan.variants) json["enveloped_fraction_with"][name] = share;
  json["loudspeakers"] = loudspeakers_json(plan.run.scene, plan.run.aims);
  return json;
}

std::string plan_text(const Planning& planning) {
  const std::string limit = limit_of(planning);
  const PlanRows blocks = rows_of_blocks(planning);
  const MapRun& run = planning.shown().run;
  return fmt::format("{}.\n{}\n{}\n{}{}\n{}", answer_of(planning), limit.empty() ? "" : limit + "\n",
                     format_table(count_rows(planning), 1),
                     blocks.empty() ? "" : format_table(blocks, 1) + "\n",
                     format_table(robustness_rows(planning), 1), schedule_text(run.scene, run.aims));
}

/// `pngs` are the figures of the counts, the verdict and the layout.
std::string plan_page(const Planning& planning, const Warnings& warnings,
                      const std::vector<std::string>& pngs) {
  const MapRun& run = planning.shown().run;
  const std::string answer = answer_of(planning);
  std::string body = html::element("p", describe(run.scene, &run.listener), "context");
  body += planning.title.empty() ? html::element("h1", answer)
                                 : html::element("h1", planning.title) + html::element("p", answer, "answer");
  if (const std::string limit = limit_of(planning); !limit.empty()) body += html::element("p", limit);
  body += html::table(count_rows(planning));
  if (const PlanRows blocks = rows_of_blocks(planning); !blocks.empty()) body += html::table(blocks);
  const std::string counts = html::figure(pngs[0], "The enveloped share by count",
                                          "A range moves the thresholds by the model's own errors.");
  const std::string verdict =
      html::figure(pngs[1], "The enveloped seats", fmt::format("The plan for {}.", planning.shown().count));
  // The maps of several blocks need the page's whole width.
  const bool has_blocks = run.map.blocks.size() > 1;
  body += "<div class=\"figures\">\n" + counts + (has_blocks ? "</div>\n" + verdict : verdict + "</div>\n");
  if (!warnings.empty()) body += html::warnings_section(warnings);
  body += html::element("h2", "If the inputs are off") + html::table(robustness_rows(planning)) +
          html::element("p",
                        fmt::format("Each cell is the enveloped share of the same plan with one input "
                                    "changed. The patterns' angles are {:g} and {:g} times as large.",
                                    narrower_angles, wider_angles),
                        "context");
  body += html::element("h2", "Plan and section") +
          html::figure(pngs[2], "The plan and the section", dimensions_of(run.scene));
  body += venue_section(run) + assumptions_section(run) + html::element("p", planning.rules);
  return html::page(planning.title.empty() ? "dsfs: a plan" : planning.title, body);
}

}  // namespace

std::string percent_against(double share, double target) {
  for (int decimals = 0; decimals <= most_decimals_of_percent; ++decimals) {
    const double scale = std::pow(10.0, decimals + 2);
    const double rounded = std::round(share * scale) / scale;
    if ((rounded >= target) == (share >= target))
      return fixed_size(100 * (rounded > 0 ? rounded : share), decimals);
  }
  return share < target ? "just under " + whole_percent(share) : whole_percent(share);
}

Outcome outcome_of(const Planning& planning) {
  const PlannedVenue& shown = planning.shown();
  Outcome outcome{{{"target", planning.target},
                   {"recommended", planning.recommended() != nullptr ? Json(shown.count) : Json()},
                   {"reason", limit_of(planning)}},
                  plan_text(planning),
                  shown.run.map.warnings};
  if (const std::string doubt = doubt_about(shown); !doubt.empty())
    outcome.warnings.push_back({code_of(WarningCode::share_uncertain), doubt});
  for (const PlannedVenue& plan : planning.plans) outcome.fields["plans"].push_back(plan_json(plan));
  if (planning.with_columns) outcome.fields["with_columns"] = plan_json(*planning.with_columns);
  add_room_fields(shown.run.scene, outcome.fields);
  return outcome;
}

void add_plan_files(const Planning& planning, const Warnings& warnings, Outputs& outputs) {
  const bool draws = outputs.wants_figures() || outputs.wants("html");
  const auto add_plan = [&](const PlannedVenue& plan, const std::string& name) {
    if (draws || outputs.wants("json") || outputs.wants("csv"))
      outputs.write(outputs.folder() / fmt::format("plan_{}.dsfs", name), venue_text(plan.run.venue));
    if (outputs.wants("csv"))
      outputs.add(fmt::format("schedule_{}.csv", name), schedule_csv(plan.run.scene, plan.run.aims));
  };
  for (const PlannedVenue& plan : planning.plans) add_plan(plan, std::to_string(plan.count));
  if (planning.with_columns)
    add_plan(*planning.with_columns, fmt::format("{}_columns", planning.with_columns->count));
  if (!draws) return;

  const MapRun& run = planning.shown().run;
  Figure verdict{"sweet", {}, run.map.blocks.size() > 1 ? 2 : 1};
  add_verdict_plots(run.map, run.scene, describe(run.scene, &run.listener), run.listener.settings(), verdict);
  const std::vector<std::string> pngs = outputs.add_figures(
      {count_figure(planning), verdict, layout_figure(run.scene, whole_audience_of(run.venue, run.scene))},
      outputs.wants("html"));
  if (outputs.wants("html")) outputs.add("report.html", plan_page(planning, warnings, pngs));
}

}  // namespace dsfs::app
