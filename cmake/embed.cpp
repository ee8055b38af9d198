// Turns a file into a C++ function that returns its bytes: dsfs-embed FUNCTION INPUT OUTPUT. A SOFA head is
// converted first, so that dsfs needs neither a reader nor a path for it.
#include <mysofa.h>

#include <cstdio>
#include <fstream>
#include <iterator>
#include <string>
#include <vector>

namespace {

/// Empty unless it is a plain head, with spherical positions and no delays.
std::string head_bytes(const std::string& file) {
  int status = 0;
  MYSOFA_HRTF* const head = mysofa_load_data(file.data(), file.size(), &status);
  if (head == nullptr) return "";
  std::vector<float> values;
  if (mysofa_check(head) == MYSOFA_OK && head->DataIR.elements == 2 * head->M * head->N &&
      head->DataDelay.values[0] == 0) {
    mysofa_tospherical(head);
    values = {head->DataSamplingRate.values[0], static_cast<float>(head->M), static_cast<float>(head->N)};
    for (const MYSOFA_ARRAY& array : {head->SourcePosition, head->DataIR})
      values.insert(values.end(), array.values, array.values + array.elements);
  }
  mysofa_free(head);
  return {reinterpret_cast<const char*>(values.data()), values.size() * sizeof(float)};
}

/// A string compiles far faster than a list of numbers.
std::string as_literal(const std::string& bytes) {
  std::string text = "\"";
  for (std::size_t i = 0; i < bytes.size(); ++i) {
    const auto byte = static_cast<unsigned char>(bytes[i]);
    text += '\\';
    for (const int shift : {6, 3, 0}) text += static_cast<char>('0' + (byte >> shift & 7));
    if (i % 4000 == 3999) text += "\"\n\"";
  }
  return text + "\"";
}

}  // namespace

int main(int argc, char** argv) {
  if (argc != 4) return 2;
  const std::string input = argv[2];
  std::ifstream file(input, std::ios::binary);
  std::string bytes{std::istreambuf_iterator<char>(file), {}};
  if (input.ends_with(".sofa")) bytes = head_bytes(bytes);
  if (bytes.empty()) {
    std::fprintf(stderr, "cannot embed %s\n", input.c_str());
    return 1;
  }
  std::ofstream output(argv[3], std::ios::binary);
  output << "#include <string_view>\nnamespace dsfs::detail {\nstd::string_view " << argv[1]
         << "() { return {\n"
         << as_literal(bytes) << ", " << bytes.size() << "}; }\n}\n";
  return output.flush() ? 0 : 1;
}
