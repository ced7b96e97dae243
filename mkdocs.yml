site_name: persist
site_description: Typed persistent data structures for Python, and undo built on them.
site_dir: build/site
strict: true
use_directory_urls: false
exclude_docs: "*.py*"

validation:
  omitted_files: warn
  absolute_links: warn
  unrecognized_links: warn
  anchors: warn

theme:
  name: material
  font: false
  features:
    - content.code.copy
    - navigation.footer
    - navigation.sections
    - navigation.tabs
    - search.highlight
    - toc.follow
  palette:
    - { media: "(prefers-color-scheme: light)", scheme: default, primary: teal, accent: teal }
    - { media: "(prefers-color-scheme: dark)", scheme: slate, primary: teal, accent: teal }

markdown_extensions:
  - pymdownx.highlight
  - pymdownx.superfences
  - toc: { permalink: true, toc_depth: 3 }

plugins:
  - search
  - mkdocstrings:
      handlers:
        python:
          paths: [src]
          options:
            docstring_style: null
            extensions: [docs/api_extension.py]
            filters: ["!^_[^_]", "!^__(all|slots|dir|getattr)__$"]
            members_order: [__all__, source]
            merge_init_into_class: true
            inherited_members: true
            overloads_only: true
            separate_signature: true
            show_bases: false
            show_root_toc_entry: false
            show_signature_annotations: true
            show_source: false
            show_symbol_type_heading: true
            signature_crossrefs: true
            summary: { classes: true, functions: false }

nav:
  - Home: index.md
  - Guides:
      - guides/installing.md
      - guides/undo.md
      - guides/typing.md
      - guides/migration.md
      - guides/concurrency.md
      - guides/editor.md
      - guides/service.md
      - guides/choosing.md
      - guides/from-pyrsistent.md
  - Reference:
      - reference/catalogue.md
      - Undo:
          - reference/store.md
          - reference/history-files.md
          - reference/history.md
          - reference/branches.md
          - reference/file-values.md
          - reference/looking.md
      - Values:
          - reference/containers.md
          - reference/nested.md
          - reference/drafts.md
          - reference/records.md
          - reference/values.md
          - reference/merge.md
          - reference/merging-text.md
          - reference/json.md
      - Versions of anything:
          - reference/versioned.md
          - reference/persistent-array.md
          - reference/binary-dispatch.md
      - Sets:
          - reference/union-find.md
          - reference/partitions.md
          - reference/set-families.md
          - reference/prefix-sums-and-intset.md
      - Strings:
          - reference/tries.md
          - reference/text-indexes.md
          - reference/text-automata.md
          - reference/text-algorithms.md
      - Graphs and geometry:
          - reference/graphs.md
          - reference/dynamic-graphs.md
          - reference/paths-in-graphs.md
          - reference/planar-graphs.md
          - reference/consecutive-orders.md
          - reference/geometry.md
      - Succinct structures:
          - reference/bit-vectors.md
          - reference/succinct-trees.md
          - reference/permutations.md
          - reference/codes.md
      - Mutable structures and search:
          - reference/mutable-graphs.md
          - reference/dynamic-trees.md
          - reference/integer-sets.md
          - reference/list-indexing.md
          - reference/resizable-arrays.md
          - reference/self-adjusting.md
          - reference/cache-oblivious.md
          - reference/word-ram.md
  - API:
      - reference/api/containers.md
      - reference/api/nested.md
      - reference/api/history.md
      - reference/api/versioning.md
      - reference/api/sets.md
      - reference/api/strings.md
      - reference/api/graphs.md
      - reference/api/geometry.md
      - reference/api/succinct.md
      - reference/api/search.md
      - reference/api/mutable.md
  - Performance:
      - performance.md
      - reference/benchmarks.md
  - Internals:
      - internals/architecture.md
      - internals/build.md
      - internals/testing.md
      - internals/file-format.md
      - internals/value-encoding.md
