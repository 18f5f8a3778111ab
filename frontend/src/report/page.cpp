#include "report/page.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <sstream>

#include "stockproof/frontend/command.hpp"

namespace stockproof::detail {
namespace {

constexpr std::string_view kHead = R"(<html lang="en"><head><meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy"
  content="default-src 'none'; style-src 'unsafe-inline'; script-src 'unsafe-inline'">
<style>
body { font: 15px/1.5 sans-serif; color: #222; background: #fff; max-width: 860px;
  margin: 2em auto; padding: 0 1em; overflow-wrap: break-word }
h1 { font-size: 1.5em } h2 { font-size: 1.2em; margin-top: 2em } h3 { font-size: 1em }
#answer { font-size: 1.15em; background: #eaf3f9; border-left: 4px solid #0072b2; padding: .7em 1em }
figure { margin: 1.5em 0; break-inside: avoid } svg { max-width: 100%; height: auto }
figcaption { display: flex; gap: 1em; justify-content: space-between; align-items: start;
  color: #555; font-size: .9em }
button { white-space: nowrap }
#tip { position: fixed; background: #222; color: #fff; padding: .2em .6em; border-radius: 4px;
  font-size: .85em; pointer-events: none; max-width: 24em }
@media print { button { display: none } }
</style>
)";

constexpr std::string_view kTableStyle = R"(<style>
.stockproof { overflow-x: auto }
.stockproof table { border-collapse: collapse; margin: .8em 0; font-variant-numeric: tabular-nums }
.stockproof caption { text-align: left; font-weight: bold; white-space: nowrap }
.stockproof td, .stockproof th { padding: .15em .7em; text-align: right; white-space: pre;
  border-bottom: 1px solid #8884 }
.stockproof .text { text-align: left; white-space: pre-wrap }
.stockproof pre { background: #8881; padding: .7em; white-space: pre-wrap }
</style>
)";

constexpr std::string_view kScript = R"js(<div id="tip" hidden></div><script>
const tip = document.getElementById("tip");
for (const figure of document.querySelectorAll("figure")) {
  const svg = figure.querySelector("svg");
  svg.onpointermove = (event) => {
    let nearest = event.target.dataset.tip ? event.target : null;
    let least = nearest ? 0 : 30;
    for (const mark of least ? svg.querySelectorAll("[data-tip]") : []) {
      const box = mark.getBoundingClientRect();
      const distance = Math.hypot(box.x + box.width / 2 - event.clientX,
                                  box.y + box.height / 2 - event.clientY);
      if (distance < least) [nearest, least] = [mark, distance];
    }
    tip.hidden = !nearest;
    tip.textContent = nearest ? nearest.dataset.tip : "";
    tip.style.left = Math.min(event.clientX + 14, innerWidth - tip.offsetWidth - 20) + "px";
    tip.style.top = event.clientY + 14 + "px";
  };
  svg.onpointerleave = () => { tip.hidden = true; };
  figure.querySelector("button").onclick = () => {
    const text = new XMLSerializer().serializeToString(svg);
    const link = document.createElement("a");
    link.href = URL.createObjectURL(new Blob([text], {type: "image/svg+xml"}));
    link.download = svg.getAttribute("aria-label").replace(/[^\p{L}\p{N}]+/gu, "-") + ".svg";
    link.click();
  };
}
</script>
)js";

std::string table_html(const Sheet::Captioned& block) {
  constexpr std::size_t kMostRows = 300;
  const std::vector<Table::Row>& rows = block.table.rows();
  std::string html = "<table>";
  if (!block.caption.empty()) html += "<caption>" + escaped(block.caption) + "</caption>";
  for (std::size_t row = 0; row < std::min(rows.size(), kMostRows + 1); ++row) {
    html += "<tr>";
    for (std::size_t i = 0; i < rows[row].size(); ++i) {
      html += fmt::format("<{0}{1}>{2}</{0}>", row == 0 ? "th" : "td",
                          block.table.is_text(i) ? R"( class="text")" : "", escaped(rows[row][i]));
    }
    html += "</tr>\n";
  }
  html += "</table>\n";
  if (rows.size() > kMostRows + 1)
    html += fmt::format("<p>These are the first {} of {} rows.</p>\n", kMostRows, rows.size() - 1);
  return html;
}

bool is_blank(const Chart& chart) {
  return chart.heat.values.empty() &&
         std::ranges::all_of(chart.series,
                             [](const ChartSeries& series) { return series.points.empty(); });
}

}  // namespace

std::string Sheet::html() const {
  std::string all = std::string(kTableStyle) + R"(<div class="stockproof">)";
  for (const auto& block : blocks) {
    if (const auto* table = std::get_if<Captioned>(&block)) {
      all += table_html(*table);
      continue;
    }
    for (const std::string& line : std::get<Lines>(block)) all += "<p>" + escaped(line) + "</p>\n";
  }
  return all + "</div>\n";
}

std::string as_page(const Sheet& sheet, const Charts& charts, const Provenance& provenance,
                    const std::string& more) {
  std::string page =
      fmt::format("{0}{1}<title>{2}</title></head><body>\n<h1>{2}</h1>\n<p id=\"answer\">{3}</p>\n",
                  kReportStart, kHead, escaped(sheet.title), escaped(sheet.headline));
  for (const std::string& warning : sheet.cautions) page += "<p>" + escaped(warning) + "</p>\n";
  for (const Chart& chart : charts) {
    if (is_blank(chart)) continue;
    page += fmt::format(
        "<figure>{}<figcaption><span>{}</span><button>Save as SVG</button></figcaption></figure>\n",
        as_svg(chart), escaped(chart.caption));
  }
  page += "<h2>The figures</h2>\n" + sheet.html() + more +
          "<h2>To reproduce this</h2>\n<div class=\"stockproof\">";
  for (const auto& [name, text] : provenance) {
    page += "<h3>" + escaped(name) + "</h3><pre>";
    std::istringstream lines(text);
    for (std::string line; std::getline(lines, line);) page += escaped(line) + '\n';
    page += "</pre>\n";
  }
  return page + "</div>\n" + std::string(kScript) + "</body></html>\n";
}

}  // namespace stockproof::detail
