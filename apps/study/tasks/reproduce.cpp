#include <fmt/format.h>

#include "apps/study/output/outputs.hpp"
#include "apps/study/output/results.hpp"
#include "apps/study/paper/paper.hpp"
#include "apps/study/report/html.hpp"
#include "apps/study/tasks/options.hpp"

namespace dsfs::app {
namespace {

using paper::Claim;
using Rows = std::vector<std::vector<std::string>>;

std::string paper_text(const Claim& claim) {
  const std::string value = format_number(claim.paper, 3);
  if (claim.relation == Claim::about) return value + " ± " + format_number(claim.tolerance, 3);
  return (claim.relation == Claim::above ? "> " : "< ") + value;
}

void add_figures_and_page(const Head& head, const std::string& verdict, const Rows& rows,
                          const Warnings& warnings, Outputs& outputs) {
  std::vector<paper::Exhibit> exhibits = paper::layout_exhibits();
  for (paper::Exhibit& exhibit : paper::theory_exhibits(head)) exhibits.push_back(std::move(exhibit));
  std::vector<Figure> figures(exhibits.size());
  for (std::size_t i = 0; i < figures.size(); ++i) figures[i] = exhibits[i].figure;
  const auto pngs = outputs.add_figures(figures, outputs.wants("html"));

  std::string body =
      html::element("p", "Zotter, Riedel, Gölles and Frank: Diffuse Sound Field Synthesis (arXiv:2402.11330)",
                    "context") +
      html::element("h1", verdict) +
      html::element("p", fmt::format("Every value was computed in this run. A value that the paper derives "
                                     "agrees within 0.01, and one "
                                     "that it estimates within 5 %. “Least ψ” is taken inside the shape "
                                     "shrunk to 90 %. The cues are those of the head {}; "
                                     "the paper used a Neumann KU100.",
                                     head.name())) +
      html::table(rows) + html::element("h2", "Figures");
  for (std::size_t i = 0; i < pngs.size(); ++i)
    body += html::figure(pngs[i], figures[i].name, exhibits[i].caption);
  outputs.add("report.html",
              html::page("dsfs: the paper, recomputed", body + html::warnings_section(warnings)));
}

Outcome run_reproduce(const Arguments& arguments) {
  Outputs outputs(arguments.destination());
  const Head head = head_named(arguments.hearing().head);
  Outcome outcome;
  Rows rows{{"claim", "paper", "computed", "agrees"}};
  int agreeing = 0;
  for (const Claim& claim : paper::claims(head, outcome.warnings)) {
    outcome.fields["claims"].push_back({{"name", claim.name},
                                        {"paper", claim.paper},
                                        {"computed", claim.computed},
                                        {"agrees", claim.agrees()},
                                        {"relation", claim.relation == Claim::about   ? "about"
                                                     : claim.relation == Claim::above ? "above"
                                                                                      : "below"},
                                        {"tolerance", claim.tolerance}});
    rows.push_back({claim.name, paper_text(claim), fixed(claim.computed, 3), claim.agrees() ? "yes" : "NO"});
    agreeing += claim.agrees() ? 1 : 0;
  }
  const std::string verdict =
      fmt::format("{} of the paper's {} claims agree with the computed values", agreeing, rows.size() - 1);
  outputs.add("claims.json", to_json_file(outcome, arguments));
  outputs.add("claims.csv", records_to_csv(outcome.fields["claims"]));
  if (outputs.wants_figures() || outputs.wants("html"))
    add_figures_and_page(head, verdict, rows, outcome.warnings, outputs);
  outcome.text = format_table(rows, 1) + verdict + ".\n" + outputs.commit();
  return outcome;
}

}  // namespace

Command reproduce_command() {
  return {"reproduce",
          "Recompute the figures and the claims of the paper behind dsfs",
          {"reproduce -o paper", "reproduce --hrtf ku100.sofa --outputs none"},
          {},
          only(listener_options(), {"--hrtf"}) + output_options(),
          run_reproduce};
}

}  // namespace dsfs::app
