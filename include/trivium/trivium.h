#pragma once

// All of the interface but `editing/`, which serves editors and shells.

#include "trivium/compile.h"
#include "trivium/database.h"
#include "trivium/datalog.h"
#include "trivium/error.h"
#include "trivium/inference.h"
#include "trivium/memory_budget.h"
#include "trivium/names.h"
#include "trivium/proof.h"
#include "trivium/query.h"
#include "trivium/query_file.h"
#include "trivium/store.h"
#include "trivium/table.h"
#include "trivium/tensor.h"
#include "trivium/warm_up.h"
#include "trivium/watchdog.h"
