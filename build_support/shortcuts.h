/* Inline forms of the calls into mypyc's runtime and CPython that tree code makes most.
   speedups.py puts this file into each library. The statics rely on the GIL. */

static inline PyObject *shortcut_list_item(PyObject *list, int64_t index) {
    if (likely((uint64_t)index < (uint64_t)PyList_GET_SIZE(list)))
        return Py_NewRef(PyList_GET_ITEM(list, index));
    return CPyList_GetItemInt64(list, index);
}

/* An update frees about as many nodes as the next one allocates, so a few are kept, by size. */
#define SPARE_WORDS 16
#define SPARE_COUNT 32
static struct { int count; PyObject *objects[SPARE_COUNT]; } spares[SPARE_WORDS];

static inline int shortcut_is_reusable(PyTypeObject *type, size_t size) {
    return size / sizeof(void *) < SPARE_WORDS && (size_t)type->tp_basicsize == size
        && type->tp_free == PyObject_GC_Del && type->tp_finalize == NULL
        && type->tp_dictoffset == 0 && type->tp_weaklistoffset == 0;
}

static inline PyObject *shortcut_allocate(PyTypeObject *type, size_t size) {
    size_t words = size / sizeof(void *);
    if (!shortcut_is_reusable(type, size) || spares[words].count == 0)
        return type->tp_alloc(type, 0);
    PyObject *object = spares[words].objects[--spares[words].count];
    memset(object, 0, size);
    PyObject_Init(object, type);
    PyObject_GC_Track(object);
    return object;
}

static inline void shortcut_free(PyObject *object, size_t size) {
    size_t words = size / sizeof(void *);
    if (shortcut_is_reusable(Py_TYPE(object), size) && spares[words].count < SPARE_COUNT)
        spares[words].objects[spares[words].count++] = object;
    else
        Py_TYPE(object)->tp_free(object);
}

/* CPython's guard against deep deallocation costs four calls, so it takes over only from here. */
#define SHALLOW_FREES 24
static int nested_frees;

#define SHORTCUT_IF_SHALLOW(self, clear)                    \
    if (likely(nested_frees < SHALLOW_FREES)) {             \
        nested_frees++;                                     \
        clear((PyObject *)self);                            \
        nested_frees--;                                     \
        shortcut_free((PyObject *)self, sizeof(*self));     \
        return;                                             \
    }
