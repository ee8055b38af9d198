#pragma once

#include <cstddef>
#include <filesystem>
#include <memory>
#include <string>

#include "dsfs/error.hpp"

namespace dsfs {

/// Head-related transfer functions for every direction. Immutable, cheap to copy and safe to share.
class Head {
 public:
  /// The MIT KEMAR head of libmysofa, which is built into the library.
  static Head kemar();
  /// A rigid sphere of radius 8.75 cm with ears at +-90 degrees.
  static Head sphere();
  /// Reads an AES69 file of free-field responses. Throws InputError.
  static Head from_sofa(const std::filesystem::path& path);

  [[nodiscard]] const std::string& name() const;
  /// The distinct measured directions that are in use.
  [[nodiscard]] std::size_t directions() const;
  [[nodiscard]] double sample_rate_hz() const;
  [[nodiscard]] const Warnings& warnings() const;

  class Model;  ///< Opaque.
  [[nodiscard]] const Model& model() const { return *model_; }

 private:
  explicit Head(std::shared_ptr<const Model> model) : model_(std::move(model)) {}
  std::shared_ptr<const Model> model_;
};

}  // namespace dsfs
