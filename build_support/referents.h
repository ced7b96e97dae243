/* For referents.py. This uses only CPython's documented API, and is in every build. */

/* Only a node of keys with one hash has more than 64. The last slot holds a list of the rest. */
#define SINGLE_REFERENTS 64
#define ANY_REFERENTS (SINGLE_REFERENTS + 1)

typedef struct {
    Py_ssize_t to_skip;
    PyObject *found, *rest;
} ReferentSearch;

static int referent_visit(PyObject *referent, void *state) {
    ReferentSearch *search = state;
    if (search->to_skip-- > 0)
        return 0;
    if (search->rest != NULL)
        return PyList_Append(search->rest, referent);
    search->found = referent;
    return 1;
}

static PyObject *referent_get(PyObject *self, void *index) {
    ReferentSearch search = {(Py_ssize_t)index, NULL, NULL};
    traverseproc traverse = Py_TYPE(self)->tp_traverse;
    traverse(self, referent_visit, &search);
    if (search.found == NULL) {
        PyErr_SetString(PyExc_AttributeError, "the object has fewer referents");
        return NULL;
    }
    if ((Py_ssize_t)index < SINGLE_REFERENTS)
        return Py_NewRef(search.found);
    search.to_skip = SINGLE_REFERENTS;
    if ((search.rest = PyList_New(0)) != NULL && traverse(self, referent_visit, &search) < 0)
        Py_CLEAR(search.rest);
    return search.rest;
}

/* Give `type` the slot with this index and note it in `names`, unless a base has it. */
static int referent_add(PyObject *type, Py_ssize_t index, PyObject *names) {
    static char texts[ANY_REFERENTS][16];
    static PyGetSetDef getters[ANY_REFERENTS];
    if (getters[index].name == NULL) {
        PyOS_snprintf(texts[index], sizeof texts[index], "_referent_%d", (int)index);
        getters[index] = (PyGetSetDef){texts[index], referent_get, NULL, NULL, (void *)index};
    }
    PyObject *slot = PyDescr_NewGetSet((PyTypeObject *)type, &getters[index]);
    if (slot == NULL)
        return -1;
    PyObject *name = PyDescr_NAME(slot);
    int failed = !PyObject_HasAttr(type, name)
        && (PyObject_SetAttr(type, name, slot) < 0 || PyList_Append(names, name) < 0);
    Py_DECREF(slot);
    return -failed;
}

static PyObject *class_with_referents(
    Py_ssize_t count, PyObject *template, PyObject *bases, PyObject *module_name
) {
    /* mypyc refuses a class that inherits slots, so each starts with an empty tuple of its own. */
    PyObject **namespace = &((PyTypeObject *)template)->tp_dict;
    if ((*namespace = Py_BuildValue("{s()}", "__slots__")) == NULL)
        return NULL;
    PyObject *type = CPyType_FromTemplate(template, bases, module_name);
    *namespace = NULL; /* the type owns it now */
    PyObject *slots = NULL, *names = type == NULL ? NULL : PyList_New(0);
    int failed = names == NULL;
    for (Py_ssize_t index = 0; !failed && index < Py_MIN(count, ANY_REFERENTS); index++)
        failed = referent_add(type, index, names) < 0;
    if (failed || (slots = PyList_AsTuple(names)) == NULL
        || PyObject_SetAttrString(type, "__slots__", slots) < 0)
        Py_CLEAR(type);
    Py_XDECREF(names);
    Py_XDECREF(slots);
    return type;
}
