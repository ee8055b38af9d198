#include "binaural/files/container.hpp"

#include <algorithm>

#include "binaural/files/stated_order.hpp"
#include "libdsfs/io/text.hpp"

namespace dsfs::detail {
namespace {

constexpr int most_chunks = 1000;
constexpr std::string_view mask_tag = "WAVEFORMATEXTENSIBLE_CHANNEL_MASK=0x";

/// What writers that cannot seek put in place of a size: 0, all ones (FFmpeg), or nearly 2^31 (SoX, arecord).
bool is_placeholder(std::int64_t size) {
  return size == 0 || size >= 0xFFFFFF00 || (size >= 0x7FFFE000 && size <= 0x80000100);
}

}  // namespace

Container::Container(const std::filesystem::path& path)
    : file_(path), size_(static_cast<std::int64_t>(file_.size_bytes())), shown_size_(size_) {
  std::int64_t start = 0;
  if (const std::string tag = file_.bytes_at(0, 10); tag.size() == 10 && tag.starts_with("ID3")) {
    for (const char septet : tag.substr(6)) start = start << 7 | (septet & 0x7F);
    start += 10;
  }
  const std::string head = file_.bytes_at(start, 64);
  if (head.starts_with("BW64")) shown_bytes_ = {{0, 'R'}, {1, 'F'}};
  if (head.starts_with("RIFF") || head.starts_with("RF64") || head.starts_with("BW64")) mend_wave_sizes();
  if (head.starts_with("fLaC")) find_flac_channel_mask(start + 4);
  const bool mpeg = head.size() > 1 && head[0] == '\xFF' && (head[1] & 0xE0) == 0xE0;
  // The guess is the size over the first frame's rate, and MP3's rates span a factor of 40.
  if (mpeg && head.find("Xing") == head.npos && head.find("Info") == head.npos) shown_size_ = 40 * size_;
}

std::int64_t Container::number_at(std::int64_t offset, std::size_t bytes) const {
  return static_cast<std::int64_t>(little_endian(file_.bytes_at(offset, bytes)));
}

// RFC 3533: a page has 27 bytes of header, the last of which counts the lengths of its segments that follow.
bool Container::is_cut_off_ogg() const {
  if (file_.bytes_at(0, 4) != "OggS") return false;
  const std::int64_t count = std::min<std::int64_t>(size_, 2 << 16);
  const std::string tail = file_.bytes_at(size_ - count, count);
  const auto byte = [&](std::size_t at) -> std::size_t {
    return at < tail.size() ? static_cast<unsigned char>(tail[at]) : 0;
  };
  for (std::size_t page = tail.size();
       page > 0 && (page = tail.rfind("OggS", page - 1)) != std::string::npos;) {
    std::size_t end = page + 27 + byte(page + 26);
    for (std::size_t segment = 0; segment < byte(page + 26); ++segment) end += byte(page + 27 + segment);
    if (end <= tail.size()) return (byte(page + 5) & 4) == 0;
  }
  return true;
}

std::string Container::chunk(std::string_view name, std::string_view prefix) const {
  constexpr std::int64_t most_bytes = 1 << 20;
  const bool caf = file_.bytes_at(0, 4) == "caff";
  if (!caf && file_.bytes_at(8, 4) != "WAVE") return "";
  const std::int64_t header_bytes = caf ? 12 : 8;
  std::int64_t at = caf ? 8 : 12;
  for (int n = 0; n < most_chunks && at < size_; ++n) {
    const std::string found = file_.bytes_at(at, 4);
    std::int64_t length =
        caf ? static_cast<std::int64_t>(big_endian(file_.bytes_at(at + 4, 8))) : number_at(at + 4, 4);
    if (found == "data" && length == 0xFFFFFFFF && file_.bytes_at(12, 4) == "ds64") length = number_at(28, 8);
    if (length < 0 || length > size_) break;
    if (found == name) {
      std::string body = file_.bytes_at(at + header_bytes, std::min(length, most_bytes));
      if (body.starts_with(prefix)) return body;
    }
    at += header_bytes + length + (caf ? 0 : length % 2);
  }
  return "";
}

void Container::show_number(std::int64_t offset, std::size_t bytes, std::int64_t value) {
  for (std::size_t i = 0; i < bytes; ++i, value >>= 8)
    shown_bytes_[offset++] = static_cast<char>(value & 0xFF);
}

void Container::mend_wave_sizes() {
  const bool has_long_sizes = file_.bytes_at(12, 4) == "ds64";
  std::int64_t chunk = 12;
  for (int n = 0; n < most_chunks && chunk < size_ && file_.bytes_at(chunk, 4) != "data"; ++n)
    chunk += 8 + (number_at(chunk + 4, 4) + 1) / 2 * 2;
  if (file_.bytes_at(chunk, 4) != "data") return;
  const std::int64_t stated = number_at(chunk + 4, 4);
  const std::int64_t present = size_ - chunk - 8;
  if (has_long_sizes) {
    if (number_at(28, 8) > 0 || !is_placeholder(stated)) return;
    show_number(20, 8, size_ - 8);
    show_number(28, 8, present);
  } else if (is_placeholder(stated) && size_ < 0xFFFFFFFF &&
             (stated > present || (stated == 0 && number_at(4, 4) + 8 != size_))) {
    show_number(4, 4, size_ - 8);
    show_number(chunk + 4, 4, present);
  }
}

void Container::find_flac_channel_mask(std::int64_t start) {
  constexpr int comment_block = 4;
  for (int n = 0; n < most_chunks; ++n) {
    const std::int64_t kind = number_at(start, 1);
    const std::int64_t length =
        number_at(start + 1, 1) << 16 | number_at(start + 2, 1) << 8 | number_at(start + 3, 1);
    const std::string block = (kind & 0x7F) == comment_block ? lower(file_.bytes_at(start + 4, length)) : "";
    if (const std::size_t tag = block.find(lower(mask_tag)); tag != std::string::npos) {
      // Each comment follows its own length.
      const std::string comment = block.substr(tag, number_at(start + static_cast<std::int64_t>(tag), 4));
      flac_channel_mask_ =
          std::strtoul(comment.c_str() + std::min(mask_tag.size(), comment.size()), nullptr, 16);
    }
    if (kind >= 0x80) return;
    start += 4 + length;
  }
}

sf_count_t Container::read(char* out, sf_count_t count) {
  auto got = static_cast<sf_count_t>(file_.read_at(position_, std::span(out, count)));
  if (length_is_guessed() && position_ > size_ + count) {  // The decoder looks for a tag at the end.
    got = std::clamp<sf_count_t>(shown_size_ - position_, 0, count);
    std::fill_n(out, got, '\0');
  }
  for (auto shown = shown_bytes_.lower_bound(position_);
       shown != shown_bytes_.end() && shown->first < position_ + got; ++shown)
    out[shown->first - position_] = shown->second;
  position_ += got;
  return got;
}

SNDFILE* Container::open(SF_INFO& info) {
  info = {};

  static constexpr auto of = [](void* self) -> Container& { return *static_cast<Container*>(self); };
  static SF_VIRTUAL_IO calls{.get_filelen = [](void* self) -> sf_count_t { return of(self).shown_size_; },
                             .seek = [](sf_count_t offset, int whence, void* self) -> sf_count_t {
                               const std::int64_t from = whence == SEEK_SET   ? 0
                                                         : whence == SEEK_CUR ? of(self).position_
                                                                              : of(self).shown_size_;
                               return of(self).position_ = from + offset;
                             },
                             .read = [](void* out, sf_count_t count,
                                        void* self) { return of(self).read(static_cast<char*>(out), count); },
                             .tell = [](void* self) -> sf_count_t { return of(self).position_; }};
  position_ = 0;
  return sf_open_virtual(&calls, SFM_READ, &info, this);
}

bool clear_channel_mask(const system::File& file) {
  constexpr std::size_t mask_after_fmt = 28;
  constexpr std::size_t most_header_bytes = 4096;
  std::string head(most_header_bytes, '\0');
  const std::size_t header_bytes = file.read_at(0, head);
  head.resize(header_bytes);
  const bool flac = head.starts_with("fLaC");
  if (!flac && !head.starts_with("RF64")) return true;  // Our plain WAV has no mask.
  const std::string title = std::string("title=") + flac_tag_placeholder;
  const std::size_t found = head.find(flac ? title : "fmt ");
  const std::string bytes =
      flac ? std::string(mask_tag).append(title.size() - mask_tag.size(), '0') : std::string(4, '\0');
  if (found != std::string::npos)
    file.write_at(static_cast<std::int64_t>(found + (flac ? 0 : mask_after_fmt)), bytes);
  return found != std::string::npos;
}

}  // namespace dsfs::detail
