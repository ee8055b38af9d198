#include "binaural/render/pieces.hpp"

#include <algorithm>
#include <cmath>
#include <deque>
#include <memory>

#include "binaural/render/cutter.hpp"
#include "libdsfs/math/vector.hpp"

namespace dsfs::detail {
namespace {

/// It lasts until the next piece has faded in.
struct Piece {
  Cut fade_in;
  Placement placement;
  float gain = 1;
};

/// From 0 before the cut to 1 after it, along a quarter of a sine.
float faded_in(const Cut& cut, std::int64_t frame) {
  if (frame >= cut.end) return 1;
  if (frame < cut.start) return 0;
  const double position =
      (static_cast<double>(frame - cut.start) + 0.5) / static_cast<double>(cut.end - cut.start);
  return std::sin(static_cast<float>(pi / 2 * position));
}

/// The mirror image of that, so that the squares of both sum to 1.
float faded_out(const Cut& cut, std::int64_t frame) { return faded_in(cut, cut.start + cut.end - 1 - frame); }

class PieceDealer {
 public:
  PieceDealer(const Stream& mono, const Placer& placer, double gain, std::uint64_t seed)
      : mono_(mono),
        placer_(placer),
        gain_(static_cast<float>(gain)),
        cutter_(mono.rate_hz, seed),
        random_(seed, ~std::uint64_t{2}),
        pieces_{{{}, placer.choose(random_), gain_}} {}

  void next(Block& block) {
    const std::int64_t block_end = block_start_ + block_frames;
    while (latest_cut_.start < block_end) read_block();
    for (auto& channel : block) std::fill(channel.begin(), channel.end(), 0.0F);
    while (pieces_.size() > 1 && pieces_[1].fade_in.end <= block_start_) pieces_.pop_front();
    for (std::size_t i = 0; i < pieces_.size() && pieces_[i].fade_in.start < block_end; ++i)
      add(pieces_[i], i + 1 < pieces_.size() ? pieces_[i + 1].fade_in : Cut{block_end, block_end}, block);
    read_ahead_.pop_front();
    block_start_ = block_end;
  }

 private:
  void read_block() {
    Block block = mono_.make_block();
    mono_.next(block);
    for (const Cut& cut : cutter_.add(block[0])) deal(cut);
    read_ahead_.push_back(std::move(block[0]));
  }

  /// Two places share the signal during a fade. A polarity by chance keeps them uncorrelated all the same.
  void deal(const Cut& cut) {
    latest_cut_ = cut;
    Placement placement = placer_.choose(random_);
    if (placement == pieces_.back().placement) return;
    pieces_.push_back({cut, std::move(placement), random_.bits() % 2 == 0 ? gain_ : -gain_});
  }

  void add(const Piece& piece, const Cut& fade_out, Block& block) {
    const std::vector<float>& signal = read_ahead_.front();
    const std::int64_t first = std::max(piece.fade_in.start, block_start_);
    const std::int64_t end = std::min(fade_out.end, block_start_ + block_frames);
    samples_.clear();
    for (std::int64_t frame = first; frame < end; ++frame) {
      const float window = faded_in(piece.fade_in, frame) * faded_out(fade_out, frame);
      samples_.push_back(piece.gain * window * signal[frame - block_start_]);
    }
    piece.placement.add_to(block, first - block_start_, samples_);
  }

  Stream mono_;
  Placer placer_;
  float gain_;
  Cutter cutter_;
  Random random_;
  std::deque<Piece> pieces_;
  Cut latest_cut_;
  std::deque<std::vector<float>> read_ahead_;  // The signal's blocks from the present one on.
  std::int64_t block_start_ = 0;
  std::vector<float> samples_;
};

}  // namespace

Stream piece_stream(const Stream& mono, const Placer& placer, double gain, std::uint64_t seed) {
  Stream pieces = mono;
  pieces.channels = placer.inputs();
  pieces.next = [dealer = std::make_shared<PieceDealer>(mono, placer, gain, seed)](Block& block) {
    dealer->next(block);
  };
  return pieces;
}

}  // namespace dsfs::detail
