# What the propagators on tasks share. A task runs if its literal is true, and then its length is positive.

cdef struct Task:
    int start
    int length
    int need
    int runs


cdef inline void sort_by(int* order, const int64_t* keys, int count) noexcept:
    """By insertion, since the order changes little from one call to the next."""
    cdef int at, to, moved
    for at in range(1, count):
        moved, to = order[at], at
        while to and keys[order[to - 1]] > keys[moved]:
            order[to] = order[to - 1]
            to -= 1
        order[to] = moved


cdef class OnTasks(Propagator):
    cdef int count
    cdef Task* tasks

    def __init__(self, tasks):
        self.count, self.tasks = len(tasks), <Task*>self.zeroed(len(tasks), sizeof(Task))
        self.sides = []
        for at, (start, length, need, runs) in enumerate(tasks):
            self.tasks[at] = Task(start, length, need, runs)
            self.sides += [start, start ^ 1, length, need, runs]

    cdef inline int cite_shape(self, Bounds bounds, const Task* task) except -1:
        bounds.cite_low(task.length)
        return bounds.cite_low(task.need)
