/* The functions of persist/_runtime/_collector.py. */

/* Marks the classes that settle, with a flag that CPython leaves unused. */
#define SHORTCUT_SETTLES (1UL << 21)

static inline int shortcut_is_tracked(PyObject *object) {
#if PY_VERSION_HEX < 0x030F0000
    return ((uintptr_t *)object)[-2] != 0; /* the link to the next in its generation */
#else
    return PyObject_GC_IsTracked(object);
#endif
}

/* Other untracked containers, such as a `dict`, may be tracked again when they change. */
static inline int shortcut_is_watched(PyObject *object) {
    PyTypeObject *type = Py_TYPE(object);
    if (!(type->tp_flags & Py_TPFLAGS_HAVE_GC))
        return 0;
    if (type->tp_flags & SHORTCUT_SETTLES || type == &PyTuple_Type)
        return shortcut_is_tracked(object);
    return 1;
}

static inline int shortcut_any_is_watched(PyObject **objects, Py_ssize_t count) {
    for (Py_ssize_t index = 0; index < count; index++)
        if (shortcut_is_watched(objects[index]))
            return 1;
    return 0;
}

static inline PyObject *shortcut_track_if(int wanted, PyObject *untracked) {
    if (wanted)
        PyObject_GC_Track(untracked);
    return untracked;
}

static inline void shortcut_untrack(void *object) {
    if (shortcut_is_tracked(object))
        PyObject_GC_UnTrack(object);
}

static inline int shortcut_visit_watched(PyObject *object, void *unused) {
    return shortcut_is_watched(object);
}

static inline char shortcut_settle_by(PyObject *node, traverseproc traverse) {
    if (traverse(node, shortcut_visit_watched, NULL))
        shortcut_track_if(!shortcut_is_tracked(node), node);
    else
        shortcut_untrack(node);
    return 1;
}

static inline char shortcut_settle(PyObject *node) {
    PyTypeObject *type = Py_TYPE(node);
    return type->tp_flags & SHORTCUT_SETTLES ? shortcut_settle_by(node, type->tp_traverse) : 1;
}

static inline char shortcut_unwatch(PyObject *holder) {
    shortcut_untrack(holder);
    return 1;
}

#define shortcut_may_be_shared(value, known) (Py_REFCNT(value) > (known))

#define shortcut_has_shortcuts() 1
