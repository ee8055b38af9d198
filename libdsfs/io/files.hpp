#pragma once

// For code that both reads and writes files.
#include "libdsfs/io/input_file.hpp"
#include "libdsfs/io/output_files.hpp"
