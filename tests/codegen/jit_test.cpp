#include "codegen/jit.h"

#include "ir/text/parse.h"
#include "plan/plan.h"
#include "support/control/checkpoint.h"
#include "tests/catch.h"

namespace trivium::test {
namespace {

std::unique_ptr<codegen::CompiledProgram> compile(codegen::Jit& jit, const std::string& text,
                                                  JitTier tier = JitTier::Fast) {
  return jit.compile(plan::makeProgram(ir::parse({"query.tir", text}), ir::UnknownData(), {}),
                     tier);
}

const std::string kFriends = "select ?x\n  slice limit 5\n    scan <urn:ada> <urn:knows> ?x";
const std::string kEverything = "select ?x\n  scan ?x _ _";

TEST_CASE("programs that differ only in constants share their code") {
  codegen::Jit jit;
  const auto first = compile(jit, kFriends);
  const auto second = compile(jit, "select ?y\n  slice limit 7\n    scan <urn:bob> <urn:likes> ?y");
  CHECK(first->main() == second->main());
  CHECK(first->manifest().constants != second->manifest().constants);
  CHECK(compile(jit, kEverything)->main() != first->main());
  CHECK(compile(jit, kFriends, JitTier::Optimized)->main() != first->main());
}

TEST_CASE("the cache drops the code that was used longest ago") {
  codegen::Jit jit(2);
  const auto friends = compile(jit, kFriends);
  const auto everything = compile(jit, kEverything);
  compile(jit, kFriends);
  compile(jit, "ask\n  graphs ?g");
  CHECK(compile(jit, kFriends)->main() == friends->main());
  CHECK(compile(jit, kEverything)->main() != everything->main());
}

TEST_CASE("a cancelled control ends planning and compiling, and spoils no cached code") {
  codegen::Jit jit;
  const ir::Query query = ir::parse({"query.tir", kFriends});
  const plan::Program program = plan::makeProgram(query, ir::UnknownData(), {});
  {
    RunControl control;
    const Checkpoints checkpoints(control);
    control.interrupt();
    CHECK_THROWS_AS(plan::makeProgram(query, ir::UnknownData(), {}), Interrupted);
    CHECK_THROWS_AS(jit.compile(program, JitTier::Fast), Interrupted);
    CHECK_THROWS_AS(jit.compile(program, JitTier::Optimized), Interrupted);
  }
  const auto compiled = jit.compile(program, JitTier::Fast);
  CHECK(compiled->main() != nullptr);
  CHECK(compiled->pipeline(0) != nullptr);
}

}  // namespace
}  // namespace trivium::test
