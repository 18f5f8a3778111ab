#include <exception>
#include <iostream>
#include <new>
#include <string>

#include "arguments.hpp"
#include "commands.hpp"
#include "stockproof/detail/names.hpp"
#include "stockproof/errors.hpp"

namespace stockproof::cli {
namespace {

Exit run_and_report(const Arguments& arguments) {
  const auto fail = [&](Exit status, const std::string& message) {
    std::string source = arguments.file == "-" ? "standard input" : arguments.file;
    if (arguments.command == Command::kFormula) source = "formula";
    std::cerr << "stockproof: " << detail::printable(source) << ": " << message << '\n';
    return status;
  };
  try {
    const Exit status = run_command(arguments);
    return std::cout.flush() ? status : fail(Exit::kNoAnswer, "the result could not be written");
  } catch (const InputError& error) {
    return fail(Exit::kBadInput, error.what());
  } catch (const NoAnswer& error) {
    return fail(Exit::kNoAnswer, error.what());
  } catch (const std::bad_alloc&) {
    return fail(Exit::kNoAnswer, "out of memory");
  } catch (const std::exception& error) {
    return fail(Exit::kNoAnswer, std::string("the calculation failed: ") + error.what());
  }
}

}  // namespace
}  // namespace stockproof::cli

int main(int argc, char** argv) try {
  using namespace stockproof::cli;
  const std::variant<Arguments, Exit> parsed = parse_arguments(argc, argv);
  const auto* arguments = std::get_if<Arguments>(&parsed);
  return static_cast<int>(arguments != nullptr ? run_and_report(*arguments)
                                               : *std::get_if<Exit>(&parsed));
} catch (const std::exception& error) {
  std::cerr << "stockproof: " << error.what() << '\n';
  return static_cast<int>(stockproof::cli::Exit::kNoAnswer);
}
