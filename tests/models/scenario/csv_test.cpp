#include <gmock/gmock.h>

#include "scenarios.hpp"
#include "scratch.hpp"
#include "stockproof/detail/csv_reader.hpp"

namespace stockproof::test {
namespace {

using Cells = std::vector<std::vector<std::string>>;

// The header and the rows, with numbers in their plain form.
Cells cells_of(const std::string& bytes, const std::string& decimal = "") {
  const Scratch scratch;
  detail::CsvReader reader(scratch.write("t.csv", bytes), decimal);
  Cells cells{reader.header()};
  for (auto row = reader.next(); row; row = reader.next()) {
    for (std::string& cell : row->cells)
      cell = reader.numbers().plain(cell, row->line).value_or(cell);
    cells.push_back(row->cells);
  }
  EXPECT_EQ(reader.row_count() + 1, cells.size());
  return cells;
}

std::string as_utf16(const std::string& latin1) {
  std::string bytes = "\xff\xfe";
  for (const char c : latin1) bytes += std::string{c, '\0'};
  return bytes;
}

TEST(Csv, ReadsTheSameTableHoweverItWasSaved) {
  const Cells expected{{"name", "rate", "lot"}, {"café", "1.5", "1200"}, {"a, \"b\"", "", "7"}};
  const std::string latin1 = "name\trate\tlot\r\ncaf\xe9\t1.5\t1200\r\n\"a, \"\"b\"\"\"\t\t7\r\n";
  const std::string titled =
      "sep=;\nStock list;;\nAs of today, roughly;;\nname;rate;lot\n"
      "café;1,5;1 200\nname;rate;lot\na, \"b\";;7\n";
  for (const std::string& bytes : std::vector<std::string>{
           "name,rate,lot\ncafé,1.5,1200\n\"a, \"\"b\"\"\",,7", latin1, as_utf16(latin1),
           "\xef\xbb\xbfname;rate;lot\rcafé;1,5;1.200\ra, \"b\";NA;7\r",
           "Stock list\n\nname , rate,lot,\n,,,\ncafé, 1.5 ,\"1,200\",\n\n\"a, \"\"b\"\"\",,7,\n\n",
           titled}) {
    EXPECT_EQ(cells_of(bytes), expected) << bytes;
  }
}

TEST(Csv, ReadsOneColumnAndNoHeader) {
  EXPECT_EQ(cells_of("Log\ntime\n1,5\n2\n3,25\n"), (Cells{{"time"}, {"1.5"}, {"2"}, {"3.25"}}));
  EXPECT_EQ(cells_of("1,5\n2,6\n"), (Cells{{"column 1", "column 2"}, {"1", "5"}, {"2", "6"}}));
}

TEST(Csv, AsksWhereANumberReadsBothWays) {
  const std::string table = "a;b\n1.234;5\n";
  EXPECT_THAT([&] { cells_of(table); },
              fails_with<InputError>("line 2: \"1.234\" could be 1.234 or 1234; give --decimal"));
  EXPECT_EQ(cells_of(table, "comma")[1][0], "1234");
  EXPECT_EQ(cells_of(table, "point")[1][0], "1.234");
}

TEST(Csv, RefusesWhatIsNoTable) {
  EXPECT_THAT([] { cells_of("a,b\n1,2\n3,\"4\n"); }, fails_with<InputError>("line 3 has a quote"));
  EXPECT_THAT([] { cells_of("PK\x03\x04xl"); }, fails_with<InputError>("save the sheet as CSV"));
  EXPECT_THAT([] { cells_of("a,b\n"); }, fails_with<InputError>("no rows"));
  EXPECT_THAT([] { cells_of(""); }, fails_with<InputError>("no rows"));
}

TEST(Csv, KeepsALetterThatStraddlesTwoBlocks) {
  std::string bytes = "name,n\n";
  for (int row = 0; row < 9000; ++row) bytes += "€€€,1\n";
  const Cells cells = cells_of(bytes);
  EXPECT_EQ(std::ranges::count(cells, std::vector<std::string>{"€€€", "1"}), 9000);
}

TEST(Csv, ReadsBackTheTextThatItGuards) {
  for (const std::string text : {"=1+1", "-x", "a;b", "say \"no\"\nthen", "plain"})
    EXPECT_THAT(detail::split_record(detail::text_cell(text) + '\n'), testing::ElementsAre(text));
}

}  // namespace
}  // namespace stockproof::test
