title: Flexible reflectors
author: the flexreflector developers
copyright: "2026"
only_build_toc_files: true
exclude_patterns: [_build, build, dist, mutants, .ci, .venv, ".*_cache", .hypothesis, "**.ipynb_checkpoints"]
bibtex_bibfiles: [book/references.bib]

execute:
  execute_notebooks: force
  run_in_temp: true        # a chapter must not depend on the folder it is in
  timeout: 300
  stderr_output: error

sphinx:
  recursive_update: true
  local_extensions:
    companion: book/_ext
    live_figures: book/_ext
  config:
    # Jupyter Book's own list, less sphinx_thebe, whose script raises a console error.
    extensions:
      - jupyter_book
      - myst_nb
      - sphinx_book_theme
      - sphinx_comments
      - sphinx_copybutton
      - sphinx_external_toc
      - sphinx_multitoc_numbering
      - sphinx_togglebutton
      - sphinx.ext.autodoc
      - sphinx.ext.napoleon
      - sphinx.ext.viewcode
      - sphinxcontrib.bibtex
      - sphinx-mathjax-offline
      - companion
      - live_figures
    html_context: {default_mode: auto}
    html_theme_options:
      navbar_persistent: []      # the sidebar already has the search box
      back_to_top_button: false  # it floats over the live figures
    html_static_path: [book/_static]
    html_show_copyright: false
    default_role: literal
    autodoc_typehints: none
    napoleon_google_docstring: false
    napoleon_use_rtype: false
    napoleon_use_ivar: true   # a class lists its attributes as compactly as its arguments
    myst_heading_anchors: 3
    nb_execution_raise_on_error: true
    nb_ipywidgets_js: {}  # the default fetches scripts from the network
    bibtex_default_style: plain
    nb_merge_streams: true
    nb_code_prompt_show: Show the code
    nb_code_prompt_hide: Hide the code

latex:
  use_jupyterbook_latex: false
