#pragma once

#include <array>
#include <functional>
#include <string_view>

#include "dsfs/layout.hpp"

namespace dsfs::detail {

/// The degree n of an ACN channel.
int degree_of(std::size_t acn);

/// The number of spherical harmonics up to an order.
inline int harmonic_count(int order) { return (order + 1) * (order + 1); }

/// Furse and Malham's channels, and the ACN channel of each.
inline constexpr std::string_view letters_of_fuma = "WXYZRSTUVKLMNOPQ";
inline constexpr std::array<std::size_t, 16> acn_of_fuma{0, 3,  1,  2,  6,  7,  5,  8,
                                                         4, 12, 13, 11, 14, 10, 15, 9};

/// The highest degree that the decoder has.
int order_of(const Decoder& decoder);

/// The weight of each degree up to `order`, on the sphere.
std::vector<double> degree_weights(Decoder::Weights kind, int order);

/// What an ACN channel of "n3d", "sn3d" or "fuma" input is, as a multiple of the same in N3D. Throws an
/// InputError that starts with `what` for other names.
double relative_to_n3d(const std::string& normalisation, std::size_t acn, const std::string& what);

/// Throws an InputError that starts with `what`, unless the rows are whole, finite and have a channel each.
void validate_decoder(const Decoder& decoder, const std::string& what);

/// Sets the layout's decoder. One that cannot be read leaves the positions usable, so it only gets a warning.
void try_decoder(Layout& layout, const std::function<Decoder()>& read);

}  // namespace dsfs::detail
