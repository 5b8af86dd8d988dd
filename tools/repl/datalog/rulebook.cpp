#include "tools/repl/datalog/rulebook.h"

#include <algorithm>
#include <filesystem>
#include <set>
#include <sstream>

#include "tools/repl/command_words.h"

namespace trivium::cli {

Rulebook::Rulebook(const Arguments& arguments)
    : options_(arguments.datalog), planning_(arguments.options) {
  options_.threads = arguments.threads;
  options_.mayReadStandardInput = false;
}

DatalogProgram Rulebook::programOf(const std::vector<Part>& parts) const {
  std::vector<Source> pieces;
  pieces.reserve(parts.size());
  for (const Part& part : parts) pieces.push_back(part.source);
  return DatalogProgram::ofPieces(std::move(pieces), options_, planning_);
}

void Rulebook::adopt(std::vector<Part> parts, DatalogProgram program) {
  relations_ = program.relations();
  parts_ = std::move(parts);
  program_ = std::move(program);
}

std::vector<Diagnostic> Rulebook::add(const std::vector<Part>& added, RunControl& control) {
  std::vector<Part> parts = parts_;
  for (const Part& part : added) {
    const auto earlier = std::ranges::find_if(parts, [&](const Part& other) {
      std::error_code ignored;
      return part.isFile && other.isFile &&
             std::filesystem::equivalent(part.source.name, other.source.name, ignored);
    });
    (earlier == parts.end() ? parts.emplace_back() : *earlier) = part;
  }
  DatalogProgram program = programOf(parts);
  if (std::ranges::none_of(added, &Part::isFile)) {
    for (const DatalogRelation& relation : program.relations()) {
      const DatalogRelation* before = find(relation.name);
      if (relation.inputs > (before ? before->inputs : 0))
        program.checkFacts(relation.name, &control);
    }
  }
  std::set<std::string> told;
  if (program_) {
    for (const Diagnostic& warning : program_->warnings()) told.insert(render(warning));
  }
  std::vector<Diagnostic> warnings = program.warnings();
  std::erase_if(warnings, [&](const Diagnostic& each) { return told.contains(render(each)); });
  adopt(std::move(parts), std::move(program));
  return warnings;
}

void Rulebook::dropLast() {
  if (parts_.empty()) throw Error({.message = "there is no Datalog to drop"}, Failure::Usage);
  const std::vector<Part> rest(parts_.begin(), parts_.end() - 1);
  adopt(rest, programOf(rest));
}

void Rulebook::clear() {
  parts_.clear();
  program_.reset();
  relations_.clear();
}

DatalogProgram Rulebook::asking(const Source& question) {
  if (!program_) program_ = programOf(parts_);
  return program_->asking(question);
}

const DatalogRelation* Rulebook::find(std::string_view name) const {
  const auto found = std::ranges::find(relations_, name, &DatalogRelation::name);
  return found == relations_.end() ? nullptr : &*found;
}

std::vector<std::string> Rulebook::lines() const {
  std::vector<std::string> all;
  for (const auto& [source, isFile] : parts_) {
    std::istringstream text(isFile ? ".load " + asCommandWord(source.name) : source.text);
    text >> std::ws;
    for (std::string line; std::getline(text, line);) all.push_back(line);
  }
  return all;
}

}  // namespace trivium::cli
