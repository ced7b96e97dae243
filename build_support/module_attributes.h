/* For module_attributes.py, which defines LIBRARY_NAME. */

/* A library's path is a root, its dotted name as folders, and a suffix. So is a module's. */
static PyObject *module_path(PyObject *name) {
    PyObject *marker = NULL, *file = NULL, *root = NULL, *suffix = NULL, *folders = NULL, *path = NULL;
    PyObject *library = PyMapping_GetItemString(PyImport_GetModuleDict(), LIBRARY_NAME);
    if (library == NULL || (file = PyModule_GetFilenameObject(library)) == NULL
        || (marker = PyUnicode_FromString("__mypyc")) == NULL)
        goto done;
    Py_ssize_t length = PyUnicode_GetLength(file);
    Py_ssize_t stop = PyUnicode_Find(file, marker, 0, length, -1) + PyUnicode_GetLength(marker);
    Py_ssize_t start = stop - (Py_ssize_t)strlen(LIBRARY_NAME);
    if ((root = PyUnicode_Substring(file, 0, Py_MAX(start, 0))) != NULL
        && (suffix = PyUnicode_Substring(file, stop, length)) != NULL
        && (folders = PyObject_CallMethod(name, "replace", "ss", ".", SEP)) != NULL)
        path = PyUnicode_FromFormat("%U%U%U", root, folders, suffix);
done:
    Py_XDECREF(library);
    Py_XDECREF(file);
    Py_XDECREF(marker);
    Py_XDECREF(root);
    Py_XDECREF(suffix);
    Py_XDECREF(folders);
    return path;
}

/* mypyc derives the spec from `__file__`, and later leaves alone whatever is set. */
static PyObject *module_with_spec(PyModuleDef *definition) {
    PyObject *name = NULL, *path = NULL, *spec = NULL, *module = PyModule_Create(definition);
    if (module == NULL
        || (name = PyUnicode_FromString(definition->m_name)) == NULL
        || (path = module_path(name)) == NULL
        || PyObject_SetAttrString(module, "__file__", path) < 0
        || CPyImport_SetDunderAttrs(module, name, Py_None, Py_None, 0) < 0
        || (spec = PyObject_GetAttrString(module, "__spec__")) == NULL
        || PyObject_SetAttrString(spec, "has_location", Py_True) < 0)
        Py_CLEAR(module);
    Py_XDECREF(name);
    Py_XDECREF(path);
    Py_XDECREF(spec);
    return module;
}

/* importlib is about to set its own spec, and sets that spec's loader only if there is none. */
static PyObject *module_without_loader(PyObject *module) {
    return PyObject_SetAttrString(module, "__loader__", Py_None) < 0 ? NULL : module;
}
