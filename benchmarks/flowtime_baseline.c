/* The scalar baseline for flowtime: the least total flowtime over all positions of the last job of
 * `order`, reusing each prefix. Times are job-major; at most 64 machines. */
#include <string.h>

static inline int schedule(int machines, int *free_at, const int *times)
{
    int finish = 0;
    for (int i = 0; i < machines; i++) {
        finish = (finish > free_at[i] ? finish : free_at[i]) + times[i];
        free_at[i] = finish;
    }
    return finish;
}

long flowtime_insertion(int jobs, int machines, const int *times, const int *order)
{
    int before[64] = {0}, after[64];
    long least = -1, settled = 0;
    for (int position = 0; position < jobs; position++) {
        memcpy(after, before, machines * sizeof(int));
        long total = settled + schedule(machines, after, times + order[jobs - 1] * machines);
        for (int k = position; k < jobs - 1; k++)
            total += schedule(machines, after, times + order[k] * machines);
        if (least < 0 || total < least)
            least = total;
        settled += schedule(machines, before, times + order[position] * machines);
    }
    return least;
}
