#include "stockproof/history.hpp"

#include "scenarios.hpp"
#include "scratch.hpp"

namespace stockproof::test {
namespace {

using testing::ElementsAre;
using testing::IsNan;

std::vector<History> histories(const std::string& text, const HistoryOptions& options = {}) {
  const Scratch scratch;
  return read_histories(scratch.write("h.csv", text), options);
}

History history(const std::string& text, const HistoryOptions& options = {}) {
  const std::vector<History> all = histories(text, options);
  EXPECT_EQ(all.size(), 1) << text;
  return all.at(0);
}

TEST(Histories, AreTheSameHoweverTheyAreSaved) {
  for (const std::string text : {
           "date,sold\n2024-02-28,3\n2024-02-29,0\n2024-03-01,1200\n",
           "DATE;Sold\r\n28.02.2024;3,0\r\n29.02.2024;0\r\n01.03.2024;1.200,0\r\n",
           "Sales report\n\nDate\tSold\n2/28/2024\t3\n\n2/29/2024\t0\n3/1/2024\t1200\n",
           "date,sold\n\"March 1, 2024\",\"1,200.0\"\n\"Feb 28, 2024\",3\n\"Feb 29, 2024\",0\n",
           "date,sold\n28-Feb-24,1\n28-Feb-24,2\n29-Feb-24,0\n1-Mar-24,1200\n",
           "date,sold\n2024-02-28T00:00:00,3\n2024-02-29T00:00:00,0\n2024-03-01T00:00:00,1200\n",
           "item,2024-02-28,2024-02-29,2024-03-01\nsold,3,0,1200\n",
       }) {
    const History read = history(text);
    EXPECT_THAT(read.quantities, ElementsAre(3, 0, 1200)) << text;
    EXPECT_EQ(read.time_unit, "day") << text;
    EXPECT_EQ(read.first_weekday, 2) << text;  // a Wednesday
  }
}

TEST(Histories, TakeABlankForMissing) {
  EXPECT_THAT(history("month,sold\nJan-98,1\nFeb-98,\nMar-98,0\n").quantities,
              ElementsAre(1, IsNan(), 0));
  const std::string gap = "date,sold\n2024-01-01,1\n2024-01-02,0\n2024-01-04,2\n";
  EXPECT_THAT(history(gap).quantities, ElementsAre(1, 0, IsNan(), 2));
  EXPECT_THAT(history(gap, {.absent = "zero"}).quantities, ElementsAre(1, 0, 0, 2));
}

TEST(Histories, HoldItemsInColumnsRowsOrOneList) {
  for (const std::string text :
       {"week,a,b\n1,4,7\n2,5,8\n3,6,9\n", "item,W1,W2,W3\na,4,5,6\nb,7,8,9\n",
        "Mar-98,Feb-98,Jan-98,item\n6,5,4,a\n9,8,7,b\n",
        "week,sku,qty\n1,a,4\n1,b,7\n2,a,5\n2,b,8\n3,a,6\n3,b,9\n"}) {
    const std::vector<History> all = histories(text);
    ASSERT_EQ(all.size(), 2) << text;
    EXPECT_THAT(all[0].quantities, ElementsAre(4, 5, 6)) << text;
    EXPECT_THAT(history(text, {.column = "B"}).quantities, ElementsAre(7, 8, 9)) << text;
  }
}

TEST(Histories, SortEvents) {
  EXPECT_THAT(history("time\n4.5\n0.25\n9.1\n0.25\n").times, ElementsAre(0.25, 0.25, 4.5, 9.1));
  EXPECT_THAT(history("gap\n0.5\n2.25\n1\n").times, ElementsAre(0.5, 2.75, 3.75));
}

TEST(Histories, NameTheOptionThatSettlesADoubt) {
  const std::string dates = "date,sold\n01/02/2024,1\n01/03/2024,2\n01/04/2024,3\n";
  EXPECT_THAT([&] { history(dates); }, fails_with<InputError>("--date-order dmy"));
  EXPECT_EQ(history(dates, {.date_order = "dmy"}).time_unit, "month");
  EXPECT_EQ(history(dates, {.date_order = "mdy"}).time_unit, "day");
  EXPECT_THAT([] { history("x\n1.5\n0.2\n7.1\n3.3\n2.9\n"); },
              fails_with<InputError>("--kind gaps"));
  EXPECT_THAT([] { history("sold\n1\n-2\n3\n"); }, fails_with<InputError>("take returns out"));
  EXPECT_THAT([] { history("a,b\n1,2\n", {.column = "c"}); }, fails_with<InputError>("--column"));
}

}  // namespace
}  // namespace stockproof::test
