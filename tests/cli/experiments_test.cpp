#include "program.hpp"

namespace stockproof::test {
namespace {

using testing::HasSubstr;

const std::string kLongSweep =
    R"(stockproof sweep examples/reorder-quantity.json --set run.horizon=20 --set 'sweep={"run.seed": {"from": 1, "to": 300}}' )";

TEST_F(Program, ResumesAKilledSweepToTheSameBytes) {
  ASSERT_EQ(run(kLongSweep + "--out whole.csv").status, 0);
  // The pipe holds the sweep up once it is full, so the kill always comes in mid-run.
  const Finished killed =
      run("mkfifo pipe; " + kLongSweep +
          "--out pipe & exec 3<pipe; dd bs=1 count=3000 <&3 >cut.csv; kill -9 $!; wait $!");
  EXPECT_EQ(killed.status, 137);
  const Finished resumed = run(kLongSweep + "--out cut.csv --resume --threads 3 --json");
  EXPECT_GT(resumed.json()["resumed"], 0);
  EXPECT_EQ(read("cut.csv"), read("whole.csv"));
}

TEST_F(Program, ResumesASweepThatRanOutOfRoom) {
  ASSERT_EQ(run(kLongSweep + "--out whole.jsonl").status, 0);
  const Finished full = run("(ulimit -f 20; " + kLongSweep + "--out cut.jsonl)");
  EXPECT_EQ(full.status, 3);
  EXPECT_THAT(full.err, HasSubstr("--resume completes"));
  EXPECT_EQ(run(kLongSweep + "--out cut.jsonl --resume").status, 0);
  EXPECT_EQ(read("cut.jsonl"), read("whole.jsonl"));
  EXPECT_THAT(run(kLongSweep + "--out /dev/full").err, HasSubstr("No space left"));
}

TEST_F(Program, GivesASweepTheExitStatusOfItsWorstCase) {
  write("claims.csv", "claims.cost\n44.1\n");
  write("bad.csv", "demand.rate\n1\n-1\n");
  const std::string sweep =
      "stockproof sweep examples/reorder-quantity.json --set run.precision=0.05 ";
  EXPECT_EQ(run(sweep + "--task validate --cases claims.csv").status, 1);
  const Finished bad = run(sweep + "--task analyze --cases bad.csv --out -");
  EXPECT_EQ(bad.status, 2);
  EXPECT_THAT(bad.out, testing::StartsWith("case,demand.rate,status,cost,"));
  EXPECT_THAT(bad.err, HasSubstr("The first problem is in case 2"));
}

TEST_F(Program, SavesAPolicyFoundBySimulation) {
  const nlohmann::json found =
      run("stockproof optimize examples/lost-sales.json --set run.max_events=3e6 --set "
          "run.precision=0.03 --json --save best.json")
          .json();
  EXPECT_EQ(found["optimality"], "statistical");
  EXPECT_EQ(run("stockproof simulate best.json --json").json()["metrics"], found["metrics"]);
}

#ifdef STOCKPROOF_MPIRUN
// Shared memory and the loopback only. Open MPI does not free all that it allocates.
const std::string kThreeRanks =
    "ASAN_OPTIONS=detect_leaks=0 OMPI_ALLOW_RUN_AS_ROOT=1 "
    "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1 " STOCKPROOF_MPIRUN
    " --oversubscribe --mca pml ob1 --mca btl self,vader --mca oob_tcp_if_include lo -n 3 ";

TEST_F(Program, SpreadsASweepOverRanks) {
  ASSERT_EQ(run(kLongSweep + "--out one.csv").status, 0);
  const Finished done = run("head -c 5000 one.csv >three.csv; " + kThreeRanks + kLongSweep +
                            "--out three.csv --resume --threads 2");
  EXPECT_EQ(done.status, 0) << done.err;
  EXPECT_EQ(read("three.csv"), read("one.csv"));
  const Finished refused = run(kThreeRanks + kLongSweep + "--out one.csv");
  EXPECT_EQ(refused.status, 2);
  EXPECT_THAT(refused.err, HasSubstr("one.csv exists"));
}

TEST_F(Program, SpreadsAPlanOverRanks) {
  const std::string plan =
      "stockproof plan examples/plan/shop.json --history examples/plan/sales.csv --holdout 20 "
      "--set shortage=backorder --json --out ";
  const Finished three = run(kThreeRanks + plan + "three.csv");
  EXPECT_EQ(three.status, 0) << three.err;
  EXPECT_EQ(three.out, run(plan + "one.csv").out);
  EXPECT_EQ(read("three.csv"), read("one.csv"));
}

TEST_F(Program, SpreadsReplicationsOverRanks) {
  for (const std::string command : {"stockproof simulate - --json <examples/two-echelon.json",
                                    "stockproof stress examples/experiments/stress.json --json "
                                    "--set stress.paths=100 --set stress.variants={}"}) {
    const Finished three = run(kThreeRanks + command);
    EXPECT_EQ(three.status, 0) << three.err;
    EXPECT_EQ(three.out, run(command).out);
  }
}

TEST_F(Program, SaysWhatRanksCannotDo) {
  write("cases.csv", "demand.rate\n5\n");
  const Finished piped =
      run(kThreeRanks + "stockproof sweep examples/reorder-quantity.json --cases - <cases.csv");
  EXPECT_EQ(piped.status, 2);
  EXPECT_THAT(piped.err, HasSubstr("--no-mpi"));
  write("twice.sh", "for i in 1 2; do stockproof analyze examples/reorder-quantity.json $1; done");
  const Finished twice = run(kThreeRanks + "sh twice.sh");
  EXPECT_EQ(twice.status, 2);
  EXPECT_THAT(twice.err, HasSubstr("only once"));
  EXPECT_EQ(run(kThreeRanks + "sh twice.sh --no-mpi").status, 0);
}
#endif

}  // namespace
}  // namespace stockproof::test
