#pragma once

#include <stdexcept>
#include <string>
#include <vector>

namespace dsfs {

/// The base of every error that dsfs throws. The message names the file, the place and the cause.
class Error : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// A file or a setting cannot be used as it is.
class InputError : public Error {
 public:
  using Error::Error;
};

/// A reason to doubt a result. Codes are stable (see docs/warnings.md); messages may change.
struct Warning {
  std::string code;
  std::string message;
};

using Warnings = std::vector<Warning>;

}  // namespace dsfs
