#include <fmt/format.h>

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
       word_or_file(about("--feeds", "FILE", "", "",
                          "The multichannel signal that the loudspeakers play, in place of ideal noise"),
                    DSFS_FIELD(feeds), [](const std::string& path) { return !path.empty(); }),
       choice_row<FeedOrder>(
           about("--feed-order", "", "", "file",
                 "Follow the channel order that the feeds' file states or implies, or the numbers"),
           DSFS_FIELD(feed_order), {{"file", FeedOrder::file}, {"channels", FeedOrder::channels}})
           .idle("without --feeds")});
}

}  // namespace dsfs::app
