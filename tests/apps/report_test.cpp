
#include "libdsfs/io/text.hpp"
#include "tests/support.hpp"

namespace dsfs::test {
namespace {

// Points at the first map, a quarter from its left and a tenth from its top, and reports what a reader sees.
constexpr const char* visitor = R"(<script>
addEventListener("load", () => {
  const image = document.images[0], frame = image.getBoundingClientRect();
  const [left, top, width, height] = image.dataset.box.split(" ").map(Number);
  image.dispatchEvent(new PointerEvent("pointermove", {
    clientX: frame.left + frame.width * (left + width / 4), clientY: frame.top + frame.height * (top + height / 10)}));
  const readout = document.getElementById("readout");
  document.body.textContent = JSON.stringify({
    title: document.title, headline: document.querySelector("h1").textContent, text: document.body.innerText,
    readout: readout.hidden ? "" : readout.textContent, injected: document.querySelectorAll("u").length,
    broken: [...document.images].filter((one) => !one.naturalWidth).length,
    fetched: performance.getEntriesByType("resource").length});
});
</script></body>)";

class Report : public Program {
 protected:
  [[nodiscard]] Json visit(const std::string& page) const {
    const std::string path = folder_.write("visited.html", replace_all(text(page), "</body>", visitor));
    auto words = split_words(
        "chromium --headless --disable-gpu --disable-quic --no-first-run --disable-background-networking "
        "--disable-component-update --disable-sync --window-size=1200,900 --dump-dom");
    if (run_process({"id", "-u"}, folder_.path()).out == "0\n") words.emplace_back("--no-sandbox");
    words.insert(words.end(), {"--user-data-dir=" + folder_ / "profile", "file://" + path});
    const std::string dom = run_process(words, folder_.path()).out;
    const std::size_t start = dom.find("<body>") + 6;
    return Json::parse(dom.substr(start, dom.find("</body>") - start));
  }
};

TEST_F(Report, LeadsWithTheAnswerAndReadsOutTheSeatUnderThePointer) {
  json("map ellipse:7,axes=5x4,offset=10 --grid 21 --extent -5,5,-4,4 --outputs html,csv");
  const Json page = visit("dsfs-out/report.html");
  EXPECT_THAT(page["headline"].get<std::string>(), HasSubstr("of the audience is enveloped"));
  EXPECT_EQ(page["broken"], 0);
  EXPECT_EQ(page["fetched"], 0);

  // The front is at the top and the left on the left.
  const std::string readout = page["readout"];
  EXPECT_THAT(readout, HasSubstr("x 4.00 m\ny 2.00 m"));
  const Row seat = read_csv(folder_ / "dsfs-out/map.csv").at(15 * 21 + 18);
  EXPECT_NEAR(std::stod(readout.substr(readout.find("|ILD|") + 5)), seat.number("ild_db"), 0.006);
}

TEST_F(Report, ShowsMarkupInNamesAsText) {
  folder_.write("<u>\"&.csv", "x,y,z,</script><u>\n3,0,0\n-2,2,0\n-2,-2,0\n");
  json("map <u>\"&.csv --grid 5 --outputs html");
  const Json page = visit("dsfs-out/report.html");
  EXPECT_EQ(page["injected"], 0);
  EXPECT_THAT(page["text"].get<std::string>(), HasSubstr("&lt;/script&gt;&lt;u&gt;"));
  EXPECT_THAT(page["title"].get<std::string>(), HasSubstr("&lt;u&gt;\"&amp;.csv"));
}

}  // namespace
}  // namespace dsfs::test
