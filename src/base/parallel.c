#include "base/parallel.h"

#include "base/budget.h"
#include "base/scratch.h"

bool parallel_for(size_t count, ParallelStep *step, void *context, Error *error) {
    bool ok = true;
    for (size_t i = 0; i < count && ok; i++) {
        ScratchMark mark = scratch_mark();
        ok = budget_check(error) && step(context, i, error);
        scratch_release(mark);
    }
    return ok;
}
