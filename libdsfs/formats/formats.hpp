#pragma once

#include <filesystem>
#include <string>
#include <string_view>

#include "dsfs/layout.hpp"
#include "dsfs/room.hpp"
#include "libdsfs/io/document.hpp"
#include "libdsfs/io/table.hpp"
#include "libdsfs/layout/frame.hpp"

namespace dsfs::detail {

/// Reads a layout file's bytes in the format that they show. `file` is for messages.
Layout parse_layout(std::string_view bytes, const std::string& file, FileFrame& frame);
Layout parse_layout(std::string_view bytes, const std::string& file);

/// Reads the decoder of an IEM, ambix or AmbDec file, which needs no positions.
Decoder parse_decoder(std::string_view bytes, const std::string& file, Warnings& warnings);

/// A layout as its preset or its file gives it, before it is placed around the central seat.
struct UnplacedLayout {
  Layout layout;
  std::optional<FileFrame> frame;  ///< A preset has none.
};

/// Builds the preset or reads the file. Throws InputError.
UnplacedLayout read_layout(const std::string& preset_or_path);

/// Moves a parsed layout around the central seat. All but a preset, which has no `frame`, are also checked
/// for doubtful positions.
Layout place_layout(Layout layout, const LayoutSettings& settings, const std::optional<FileFrame>& frame);

/// For gains from a rule. IEM's and the EBU's tools apply gains as they are, so their files get the largest
/// at 0 dB.
Layout with_headroom_for(Layout layout, const std::filesystem::path& path);

/// The file's text in the format that the extension names. Adds a warning for what the format cannot hold.
std::string format_layout(const Layout& layout, const std::filesystem::path& path, Warnings& warnings);

// Readers take decoded text. A file with directions only gives loudspeakers at 1 m.
Layout read_csv_layout(std::string_view text, const std::string& file, FileFrame& frame);
Layout read_spat_layout(std::string_view text, const std::string& file, FileFrame& frame);
Layout read_iem_layout(const Entry& root, const std::string& file);
Layout read_ear_layout(const Entry& speakers, const std::string& file);

Layout read_ambdec_layout(std::string_view text, const std::string& file);

Decoder read_iem_decoder(const Entry& entry);
Decoder read_ambix_decoder(std::string_view text, const std::string& file);
// These take the root element of an XML file.
Layout read_ssr_layout(const Entry& top, FileFrame& frame);
Layout read_spatgris_layout(const Entry& top, FileFrame& frame);
Layout read_servergris_layout(const Entry& top, FileFrame& frame);
Layout read_icst_layout(const Entry& top, FileFrame& frame);
Layout read_visr_layout(const Entry& top, FileFrame& frame);
Layout read_tascar_layout(const Entry& top, FileFrame& frame);

/// Refuses a file as being of a kind that dsfs does not read, and lists those that it does.
[[noreturn]] void refuse_unknown_format(const std::string& finding);

/// One loudspeaker from cells under the table's headings. A heading that is not known is an error.
Loudspeaker read_loudspeaker(const Cells& headings, const TableRow& row, int default_channel,
                             const std::string& file);

/// Warns where gains that were typed without a unit look like decibels. `count` is the number of
/// loudspeakers.
void warn_of_gains_in_db(const std::vector<double>& bare_gains, std::size_t count, const std::string& file,
                         Warnings& warnings);
/// What a table says of a loudspeaker besides its channel, name, position and gain: headings and cells.
std::vector<std::pair<std::string, std::string>> further_cells(const Loudspeaker& loudspeaker);

/// The positions in a table, whose bare columns are x, y and z.
std::vector<AudienceBlock> read_csv_points(std::string_view text, const std::string& file, FileFrame& frame,
                                           Warnings& warnings);

std::string write_csv_layout(const Layout& layout, Warnings& warnings);
std::string write_iem_layout(const Layout& layout, Warnings& warnings);
std::string write_ear_layout(const Layout& layout, Warnings& warnings);

}  // namespace dsfs::detail
