#include <fmt/format.h>

#include "apps/study/experiment/stimuli.hpp"
#include "libdsfs/io/text.hpp"

// webMUSHRA shows its texts as HTML, so nothing that a user typed goes into them.
namespace dsfs::app {
namespace {

/// With the anchor and the hidden reference, a page then holds 8 sliders. Twelve overflow a window of 1280
/// pixels.
constexpr std::size_t most_per_page = 6;

constexpr const char* opening = R"(testname: Envelopment
testId: {}
bufferSize: 2048
stopOnErrors: true
showButtonPreviousPage: true
remoteService: service/write.php

pages:
  - type: volume
    id: volume
    name: Volume
    content: Put on headphones, the right way round. Set a comfortable volume, and keep it.
    stimulus: {}
    defaultVolume: 0.5
)";

constexpr const char* trial = R"(  - type: mushra
    id: trial_{0}
    name: Envelopment, trial {0}
    content: How much does each sound surround you, compared with the reference? 100 is as enveloping as the reference; 0 is a sound from one direction.
    showWaveform: false
    enableLooping: true
    createAnchor35: false
    createAnchor70: false
    randomize: true
    reference: {1}
    stimuli:
)";

constexpr const char* closing = R"(  - type: finish
    id: finish
    name: Thank you
    content: Send your ratings to finish.
    showResults: false
    writeResults: true
)";

}  // namespace

std::string audio_path(const std::string& test_id, const Stimulus& stimulus) {
  return fmt::format("configs/resources/audio/{}/{}.wav", test_id, stimulus.name);
}

std::string webmushra_config(const std::string& test_id, const std::vector<Stimulus>& stimuli) {
  const std::string reference = audio_path(test_id, stimuli[0]);
  const auto entry = [&](const Stimulus& stimulus) {
    return fmt::format("      {}: {}\n", stimulus.name, audio_path(test_id, stimulus));
  };
  const std::size_t count = stimuli.size() - 2;
  const std::size_t pages = (count + most_per_page - 1) / most_per_page;
  std::string text = fmt::format(opening, test_id, reference);
  for (std::size_t page = 0; page < pages; ++page) {
    text += fmt::format(trial, page + 1, reference) + entry(stimuli[1]);
    for (std::size_t i = page * count / pages; i < (page + 1) * count / pages; ++i)
      text += entry(stimuli[2 + i]);
  }
  return text + closing;
}

std::string instructions(const std::string& test_id, double loudness_lufs) {
  return fmt::format(R"(# Running this listening test

You need webMUSHRA (https://github.com/audiolabs/webMUSHRA), PHP and headphones.
Use its commit 07130f2, which saves the ratings with PHP 8.2. The tag v1.4.3 loses them, and still thanks the listener.
From this folder:

    git -C /path/to/webMUSHRA checkout 07130f2

    cp -r configs /path/to/webMUSHRA/
    cp experiment.yaml /path/to/webMUSHRA/configs/{0}.yaml
    cd /path/to/webMUSHRA && php -S localhost:8000

Open http://localhost:8000/?config={0}.yaml

Ratings arrive in results/{2}/mushra.csv, whose `rating_stimulus` is the `name` in stimuli.csv.
Take the test once yourself and check that file. PHP may log HTTP 500 although the ratings were saved.
All files have {1:.1f} LUFS. experiment.json holds the settings that make them again.
)",
                     test_id, loudness_lufs, detail::lower(test_id));
}

}  // namespace dsfs::app
