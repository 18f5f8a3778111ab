#include "cluster.hpp"

#include <cstdlib>
#include <limits>
#include <string>

#include "stockproof/errors.hpp"

#ifdef STOCKPROOF_WITH_MPI
#include <mpi.h>
#endif

namespace stockproof::cli {
namespace {

// What Open MPI, MPICH and Slurm's srun leave in a rank's environment.
bool was_launched_as_one_of_many() {
  // NOLINTBEGIN(concurrency-mt-unsafe): no other thread has started
  for (const char* name : {"OMPI_COMM_WORLD_SIZE", "PMI_SIZE", "SLURM_STEP_NUM_TASKS"}) {
    if (const char* size = std::getenv(name)) {
      const bool speaks_mpi = *name != 'S' || std::getenv("PMIX_RANK") != nullptr;
      return speaks_mpi && std::string(size) != "1";
    }
  }
  // NOLINTEND(concurrency-mt-unsafe)
  return false;
}

#ifdef STOCKPROOF_WITH_MPI

// MPI's default error handler ends the job, so no call returns a failure.
class MpiCluster final : public Cluster {
 public:
  MpiCluster() {
    int provided = 0;
    MPI_Init_thread(nullptr, nullptr, MPI_THREAD_SERIALIZED, &provided);
    if (provided < MPI_THREAD_SERIALIZED) throw NoAnswer("this MPI library does not allow threads");
    MPI_Comm_rank(MPI_COMM_WORLD, &rank_);
    MPI_Comm_size(MPI_COMM_WORLD, &size_);
  }
  MpiCluster(const MpiCluster&) = delete;
  MpiCluster& operator=(const MpiCluster&) = delete;
  ~MpiCluster() override { MPI_Finalize(); }

  [[nodiscard]] unsigned rank() const override { return static_cast<unsigned>(rank_); }
  [[nodiscard]] unsigned size() const override { return static_cast<unsigned>(size_); }

  void send_to_first(const std::string& bytes) override {
    // Now and then it waits to be heard, or rank 0 would have to store all that a fast rank sends.
    constexpr unsigned kMostUnheard = 256;
    const auto send = ++sent_ % kMostUnheard == 0 ? MPI_Ssend : MPI_Send;
    send(bytes.data(), length_of(bytes), MPI_CHAR, 0, 0, MPI_COMM_WORLD);
  }

  std::string receive(unsigned rank) override {
    MPI_Status status;
    MPI_Probe(static_cast<int>(rank), 0, MPI_COMM_WORLD, &status);
    int length = 0;
    MPI_Get_count(&status, MPI_CHAR, &length);
    std::string bytes(length, '\0');
    MPI_Recv(bytes.data(), length, MPI_CHAR, static_cast<int>(rank), 0, MPI_COMM_WORLD,
             MPI_STATUS_IGNORE);
    return bytes;
  }

  void broadcast(std::string& bytes) override {
    int length = length_of(bytes);
    MPI_Bcast(&length, 1, MPI_INT, 0, MPI_COMM_WORLD);
    bytes.resize(length);
    MPI_Bcast(bytes.data(), length, MPI_CHAR, 0, MPI_COMM_WORLD);
  }

  void abort(int status) override { MPI_Abort(MPI_COMM_WORLD, status); }

 private:
  static int length_of(const std::string& bytes) {
    if (bytes.size() > std::numeric_limits<int>::max())
      throw NoAnswer("the results are too large to pass between this many ranks");
    return static_cast<int>(bytes.size());
  }

  int rank_ = 0;
  int size_ = 1;
  unsigned sent_ = 0;
};

#endif

}  // namespace

std::unique_ptr<Cluster> join_cluster() {
  if (!was_launched_as_one_of_many()) return nullptr;
#ifdef STOCKPROOF_WITH_MPI
  return std::make_unique<MpiCluster>();
#else
  throw InputError("",
                   "this build has no MPI, so every rank would repeat all the work; install "
                   "libopenmpi-dev and build it from source");
#endif
}

}  // namespace stockproof::cli
