#include <fmt/format.h>

#include <cmath>
#include <map>
#include <utility>

#include "apps/study/core/option_kinds.hpp"

namespace dsfs::app {
namespace {

std::string write_decoder(const Study& study) {
  const Playback playback = study.scene.playback.value_or(Playback{});
  if (!playback.decoder_file.empty() || playback.decoder == Playback::DecoderChoice::automatic)
    return playback.decoder_file;
  return playback.decoder == Playback::DecoderChoice::file ? "file" : "allrad";
}

void read_playback(Study& study, const Value& value) {
  const std::size_t colon = std::min(value.text.find(':'), value.text.size());
  const std::string kind = value.text.substr(0, colon + 1);
  const Playback before = study.scene.playback.value_or(Playback{});
  Playback playback{
      .decoder = before.decoder, .name = value.text.substr(kind.size()), .decoder_file = before.decoder_file};
  using enum Playback::Kind;
  const std::map<std::string, Playback::Kind> kinds{
      {"ambisonics:", ambisonics}, {"bed:", bed}, {"matrix:", matrix}};
  if (kinds.contains(kind) && !playback.name.empty()) {
    playback.kind = kinds.at(kind);
  } else if (!value.text.empty() && value.text != "independent") {
    value.reject_choice();
  }
  if (playback.kind == Playback::Kind::ambisonics)
    playback.order =
        read_integer(std::exchange(playback.name, ""), "--playback " + quote(value.text) + ", order",
                     {1, limits::ambisonic_order});
  study.scene.playback = playback;
  if (value.text.empty() && write_decoder(study).empty()) study.scene.playback.reset();
}

std::string write_playback(const Study& study) {
  const auto& playback = study.scene.playback;
  if (!playback) return "";
  if (playback->kind == Playback::Kind::ambisonics) return fmt::format("ambisonics:{}", playback->order);
  if (playback->kind != Playback::Kind::independent)
    return (playback->kind == Playback::Kind::bed ? "bed:" : "matrix:") + playback->name;
  return write_decoder(study).empty() || study.typed.contains("--playback") ? "independent" : "";
}

void read_decoder(Study& study, const Value& value) {
  using enum Playback::DecoderChoice;
  const bool was_set = !write_playback(study).empty();
  if (!was_set) study.scene.playback.emplace();
  Playback& playback = *study.scene.playback;
  playback.decoder = value.text == "file" ? file : value.text == "allrad" ? allrad : automatic;
  playback.decoder_file = playback.decoder == automatic ? value.text : "";
  if (!was_set && value.text.empty()) study.scene.playback.reset();
}

constexpr const char* steady = "steady";

void read_events(Study& study, const Value& value) {
  std::optional<double>& events_per_s = study.scene.events_per_s;
  if (value.text.empty()) {
    events_per_s.reset();
  } else if (value.text == steady) {
    events_per_s = HUGE_VAL;
  } else if (parse_number(value.text)) {
    events_per_s = value.number(limits::events_per_s);
  } else {
    value.reject("is neither a number of events a second nor 'steady'");
  }
}

std::string write_events(const Study& study) {
  return study.scene.events_per_s == HUGE_VAL ? steady : show(study.scene.events_per_s);
}

OptionRow normalization_row() {
  using enum Normalization;
  OptionRow row = choice_row<std::optional<Normalization>>(
      about(
          "--normalization", "", "", "",
          "How the Ambisonic file of --feeds scales its channels (default: as it declares, or else sn3d, as "
          "in ambiX)"),
      DSFS_FIELD(normalization), {{"sn3d", sn3d}, {"n3d", n3d}, {"fuma", fuma}});
  row.read = [choose = row.read](Study& study, const Value& value) {
    study.normalization.reset();
    if (!value.text.empty()) choose(study, value);
  };
  return row;
}

}  // namespace

OptionRows playback_rows() {
  return as_group(
      "Playback",
      {OptionRow{about("--playback", "independent|ambisonics:N|bed:NAME|matrix:FILE", "", "",
                       "What the loudspeakers play (default: independent noises, or those of the layout's "
                       "feed column)"),
                 read_playback, write_playback,
                 [](Study& study, const UsePath& use) {
                   if (study.scene.playback && study.scene.playback->kind == Playback::Kind::matrix)
                     use(study.scene.playback->name);
                 }}
           .common(),
       OptionRow{about("--decoder", "file|allrad|FILE", "", "",
                       "The Ambisonic decoder: the layout file's own (the default, if it has one), AllRAD, "
                       "or that of "
                       "an IEM, ambix or AmbDec file"),
                 read_decoder, write_decoder,
                 [](Study& study, const UsePath& use) {
                   if (study.scene.playback && !study.scene.playback->decoder_file.empty())
                     use(study.scene.playback->decoder_file);
                 }}
           .idle("without `playback: ambisonics:N`"),
       choice_row<bool>(
           about("--delays", "", "", "file",
                 "The layout's own delays, or those that make all arrive together at the centre"),
           DSFS_FIELD(scene.aligned_delays), {{"file", false}, {"aligned", true}})
           .idle("on the cues of independent signals, which do not interfere"),
       OptionRow{about("--events", "N|steady", "", "",
                       "The sound consists of N separate events a second, such as claps or drops (default: "
                       "steady, or as dense as --feeds)"),
                 read_events, write_events},
       word_or_file(about("--feeds", "FILE", "", "",
                          "The multichannel signal that is played in place of ideal noise: the loudspeakers' "
                          "feeds, or the channels of --playback"),
                    DSFS_FIELD(feeds), [](const std::string& path) { return !path.empty(); }),
       choice_row<FeedOrder>(
           about("--feed-order", "", "", "file",
                 "Follow the channel order that the feeds' file states or implies, or the numbers"),
           DSFS_FIELD(feed_order), {{"file", FeedOrder::file}, {"channels", FeedOrder::channels}})
           .idle("without --feeds"),
       normalization_row().idle("without --feeds and `playback: ambisonics:N`"),
       number_row(about("--from", "S", "s", "", "Where the passage of the audio file starts (default: at 0)"),
                  DSFS_FIELD(passage.from_s), {0, limits::longest_audio_s})
           .idle("without --feeds"),
       number_row(about("--to", "S", "s", "", "Where it ends (default: with the file)"),
                  DSFS_FIELD(passage.to_s), {0, limits::longest_audio_s})
           .idle("without --feeds")});
}

}  // namespace dsfs::app
