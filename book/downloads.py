"""Publish each lesson as a notebook that runs alone, and the wheel that its first cell installs."""

import json
import posixpath
import re
import shutil
import subprocess
import sys
from importlib.util import find_spec
from string import Template

import nbformat
from nbformat.v4 import new_code_cell, new_markdown_cell

import fuzzylp

WHEEL = f"fuzzylp-{fuzzylp.__version__}-py3-none-any.whl"
#: Stands for the book's address if that is not known. static/download.js replaces it.
UNKNOWN = "{address of the book}/"
#: A Markdown link or an HTML address: what precedes the path, and the path.
LINK = re.compile(r"""(\]\(|\b(?:src|href)=["'])([^\s()"'#:]+)(?=[\s)"'#])""")

# The wheel is always named by its file: the name fuzzylp on PyPI belongs to another project.
INSTALL = Template("""\
# Run this cell first. It installs fuzzylp from the book, unless this version is already installed.
def install(version, wheel, book):
    import importlib.metadata
    import os
    import subprocess
    import sys

    if version not in [found.version for found in importlib.metadata.distributions(name="fuzzylp")]:
        print("Installing fuzzylp. This can take a few minutes.")
        source = wheel if os.path.exists(wheel) else book + wheel
        command = [sys.executable, "-m", "pip", "install", "--quiet", source]
        pip = subprocess.run(command, capture_output=True, text=True, errors="replace")
        if pip.returncode:
            advice = f"If pip cannot reach {book + wheel}, put that file beside this notebook."
            raise RuntimeError(f"fuzzylp was not installed. {advice}\\n\\n{pip.stderr}")
        importlib.invalidate_caches()
        if "fuzzylp" in sys.modules:
            raise RuntimeError("Another version is loaded. Restart the kernel, and run again.")
        print("If a widget does not appear below, save the notebook and reload the page.")
    print(f"fuzzylp {version} is ready.")


install("$version", "$wheel", "$book")""")

BAR = Template("""\
<div id="open-lesson" role="group" aria-label="Open this lesson as a notebook">
$actions
<details><summary>How to open it</summary>
<p>You can read the lesson on this page without installing anything. To change the code and run
it, open the lesson as a notebook:</p>
<ol>
<li>Choose <b>Download this lesson</b>.</li>
<li>Open the file in JupyterLab, with Python 3.11 or later. If you have no Python, go to
<a href="https://colab.research.google.com/">Google Colab</a> and choose
<b>File &gt; Upload notebook</b>.</li>
<li>Click the first cell, and run it with Shift+Enter or the ▶ button. That cell installs fuzzylp
from this book. Then run each cell that follows.</li>
</ol>
<p>Colab cannot reach a book that is on your own computer or needs a password. In that case,
download <a href="../$wheel" download>the package</a> too, and upload it in Colab's <b>Files</b>
panel before you run the first cell.</p>
</details>
</div>""")


def build_wheel(project, pages):
    """Build the wheel of the project in the folder ``project``, and put it among the pages."""
    command = [sys.executable, "-m", "build", "--wheel", "--outdir", pages, project]
    offline = ["--no-isolation"] if find_spec("hatchling") else []
    done = subprocess.run([*command, *offline], capture_output=True, text=True)
    if done.returncode or not (pages / WHEEL).is_file():
        raise SystemExit(f"{WHEEL} could not be built.\n{done.stdout}{done.stderr}")


def leading_to_the_book(text, source, pages, url):
    """Make a lesson's relative links absolute, and publish the files that are not pages."""

    def absolute(link):
        name = posixpath.normpath(f"notebooks/{link[2]}")
        page = re.sub(r"\.(md|ipynb)$", ".html", name)
        if page == name:
            if not (source / name).is_file():  # a formula or code, such as f[0](x)
                return link[0]
            (pages / name).parent.mkdir(parents=True, exist_ok=True)
            shutil.copy(source / name, pages / name)
        return link[1] + url + page

    return LINK.sub(absolute, text)


def publish(path, pages, edition):
    """Write the download of the staged lesson at ``path``."""
    notebook, url = nbformat.read(path, as_version=4), edition.url or UNKNOWN
    for cell in notebook.cells:
        if cell.cell_type == "markdown":
            cell.source = leading_to_the_book(cell.source, path.parents[1], pages, url)
    code = INSTALL.substitute(version=fuzzylp.__version__, wheel=WHEEL, book=url)
    notebook.cells.insert(0, new_code_cell(code, id="install"))
    text, target = nbformat.writes(notebook) + "\n", pages / "notebooks" / path.name
    target.parent.mkdir(parents=True, exist_ok=True)
    if not edition.url:
        # Only the browser can finish this notebook. A page that was opened from a file may not
        # fetch another file, but it may load a script.
        text = f"document.currentScript.dataset.notebook = {json.dumps(text)};\n"
        target = target.with_suffix(".ipynb.js")
    target.write_text(text, "utf-8")


def bar(name, edition):
    """The cell that offers the lesson with this file name."""
    label = "Download this lesson"
    if edition.url:
        actions = [f'<a href="{name}" download>{label}</a>']
    else:
        data = f'data-lesson="{name}" data-unknown="{UNKNOWN}"'
        actions = [f'<button type="button" {data}>{label}</button>']
    actions += [f'<a href="{to}">Open in {by}</a>' for by, to in edition.services(name).items()]
    return new_markdown_cell(BAR.substitute(actions="\n".join(actions), wheel=WHEEL))
