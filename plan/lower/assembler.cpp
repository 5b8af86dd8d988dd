#include "plan/lower/assembler.h"

#include <algorithm>

namespace trivium::plan {

Assembler::Assembler(const choice::Relations& relations) {
  for (const choice::Relation& relation : relations) {
    const ResourceId id = addResource(relation.storage);
    if (!relation.name.empty()) program_.names[id] = relation.name;
  }
}

Register Assembler::addRegister(const std::string& hint, ir::CellType type) {
  const std::string stem = ir::stemOf(hint);
  const size_t use = ++registerCounts_[stem];
  Register name = use == 1 && !stem.empty() ? stem : stem + "." + std::to_string(use);
  program_.registers.add({name, type});
  return name;
}

Register Assembler::addMerged(const std::string& hint, const std::vector<Expr>& alternatives) {
  ir::CellType type = typeOf(alternatives.front());
  for (const Expr& each : alternatives) type = commonType(type, typeOf(each));
  Register output = addRegister(hint, type);
  setSettled({output}, std::ranges::all_of(alternatives,
                                           [&](const Expr& each) { return isSettledTerm(each); }));
  return output;
}

Expr Assembler::compute(const std::string& hint, const Expr& value, ir::CellType type, Flow& flow) {
  const Register output = addRegister(hint, type);
  setSettled({output}, isSettledTerm(value));
  flow.add(Compute{output, value});
  return ir::column(output);
}

Expr Assembler::asTerm(const Expr& operand, Flow& flow) {
  const ir::CellType cell = typeOf(operand);
  return cell.type == Type::Term ? operand
                                 : compute("term", operand, {Type::Term, cell.nullable}, flow);
}

bool Assembler::isSettledTerm(const Expr& operand) const {
  if (const auto* name = operand.getIf<Register>())
    return typeOf(operand).type == Type::Term && !program_.unsettled.contains(*name);
  return operand.getIf<Term>() || isUnbound(operand);
}

void Assembler::setSettled(const std::vector<Register>& names, bool areSettled) {
  for (const Register& name : names) {
    if (areSettled) {
      program_.unsettled.erase(name);
    } else {
      program_.unsettled.insert(name);
    }
  }
}

ResourceId Assembler::addResource(Resource resource) {
  program_.resources.push_back(std::move(resource));
  return program_.resources.size() - 1;
}

ResourceId Assembler::addSet(const std::vector<Expr>& row, bool settled) {
  if (row.size() == 1 && settled) return addResource({resource::Marks{}, {Type::Term}});
  Layout layout;
  for (const Expr& cell : row) {
    const Type type = typeOf(cell).type;
    layout.push_back(type == Type::Value ? Type::Term : type);
  }
  return addResource({resource::Seen{}, layout});
}

Dedupe Assembler::addDedupeOfAllRows(std::vector<Expr> row, Flow& flow) {
  const ResourceId set = addSet(row, false);
  flow.resets.push_back(set);
  flow.serial = true;
  return {set, std::move(row)};
}

std::optional<Bound> Assembler::boundFor(const std::optional<ir::RoundLimit>& limit) {
  if (!limit) return std::nullopt;
  Bound bound{limit->rounds, limit->roundsInSeed};
  if (limit->warning) bound.warning = addResource({resource::Warning{*limit->warning}});
  return bound;
}

void Assembler::addPipeline(size_t depth, Flow flow) {
  for (const ResourceId id : flow.resets) addStep(depth, Reset{id});
  addStep(depth, Run{static_cast<uint32_t>(program_.pipelines.size())});
  program_.pipelines.push_back(
      {.chain = std::move(flow.chain), .serial = flow.serial, .estimatedWork = flow.work});
}

Block Assembler::closeBlock() {
  Block block = std::move(blocks_.back());
  blocks_.pop_back();
  return block;
}

Program Assembler::finish(std::vector<std::string> headers) && {
  program_.main = closeBlock();
  program_.headers = std::move(headers);
  return std::move(program_);
}

}  // namespace trivium::plan
