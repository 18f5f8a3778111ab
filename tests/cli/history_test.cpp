#include "program.hpp"

namespace stockproof::test {
namespace {

TEST_F(Program, FitsAndOptimisesACatalogue) {
  write("parts.csv", "part,W1,W2,W3,W4\n=cmd,1,0,2,\nidle,0,0,0,0\n007,5,3,4,4\n");
  EXPECT_EQ(run("stockproof fit parts.csv --out fitted.csv").status, 3);
  EXPECT_THAT(read("fitted.csv"), testing::HasSubstr("'=cmd"));
  EXPECT_EQ(run("stockproof fit parts.csv --out fitted.csv").status, 2);
  const Finished done =
      run("stockproof sweep examples/history/shop.json --task optimize --cases fitted.csv --json | "
          "sed -n 3p");
  EXPECT_EQ(done.json()["item"], "007");
  EXPECT_EQ(done.json()["optimality"], "proven");
  EXPECT_THAT(done.err, testing::HasSubstr("1 bad_input, 2 ok"));
}

TEST_F(Program, ReplacesOnlyAReportWithAReport) {
  const std::string analyze = "stockproof analyze examples/reorder-quantity.json --report ";
  EXPECT_EQ(run(analyze + "a.html && " + analyze + "a.html").status, 0);
  write("mine.html", "mine");
  EXPECT_EQ(run(analyze + "mine.html").status, 2);
  EXPECT_EQ(read("mine.html"), "mine");
  EXPECT_EQ(run(analyze + "examples/reorder-quantity.json --force").status, 2);
  EXPECT_EQ(
      run("stockproof sweep examples/experiments/policy-grid.json --out r.csv --report ./r.csv")
          .status,
      2);
}

}  // namespace
}  // namespace stockproof::test
