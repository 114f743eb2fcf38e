"""Joins the modules that every page needs into one file, as the server starts.

Apart they are eighteen requests, and a browser makes six at a time. The sources stay plain ES
modules, which keep to the few forms that are understood here.
"""

import re
from graphlib import TopologicalSorter

MAIN = "js/main.js"

_IMPORT = re.compile(r'^import (.+?) from "(\./|\.\./vendor/)([\w-]+)\.js";$', re.M | re.S)
_EXPORT = re.compile(r"^export ((?:async function|function|const|class) (\w+))", re.M)
_COMMENT = re.compile(r"/\*\*.*?\*/|^ *//[^\n]*", re.M | re.S)


def linked(sources: dict[str, str]) -> dict[str, str]:
    """The files to serve in place of `sources`, which are those in js/."""
    needs = {
        name: [f"js/{other}.js" for _, where, other in _IMPORT.findall(text) if where == "./"]
        for name, text in sources.items()
    }
    core, wanted = {}, [MAIN]
    while wanted:
        name = wanted.pop()
        core[name] = needs[name]
        wanted += [each for each in needs[name] if each not in core]
    served = {name: _apart(text, set(core)) for name, text in sources.items() if name not in core}
    order = TopologicalSorter(core).static_order()
    return served | {MAIN: _joined({name: bare(sources[name]) for name in order})}


def bare(text: str) -> str:
    """Without comments and indentation, which are half of what would be sent."""
    lines = (line.strip() for line in _COMMENT.sub("", text).splitlines())
    return "\n".join(filter(None, lines))


def _joined(modules: dict[str, str]) -> str:
    """Each module becomes a scope of its own, whose exports are exported as `$name`."""
    vendored, scopes = set(), []

    def bind(found: re.Match[str]) -> str:
        if found[2] != "./":
            vendored.add(f'import * as {_handle(found[3])} from "{found[2]}{found[3]}.js";')
        return _binding(found[1], found[3])

    for name, text in modules.items():
        exports = ", ".join(found[2] for found in _EXPORT.finditer(text))
        body = _EXPORT.sub(r"\1", _IMPORT.sub(bind, text))
        if re.search(r"^(import|export) ", body, re.M):
            raise ValueError(f"{name} has an import or export of a form that cannot be joined")
        handle = _handle(name.removeprefix("js/").removesuffix(".js"))
        scopes.append(f"export const {handle} = (() => {{\n{body}\nreturn {{ {exports} }};\n}})();")
    return "\n".join([*sorted(vendored), *scopes])


def _apart(text: str, core: set[str]) -> str:
    def bind(found: re.Match[str]) -> str:
        if found[2] != "./" or f"js/{found[3]}.js" not in core:
            return found[0]
        return f'import {{ {_handle(found[3])} }} from "./main.js";{_binding(found[1], found[3])}'

    return _IMPORT.sub(bind, bare(text))


def _handle(module: str) -> str:
    return "$" + module.replace("-", "_")


def _binding(names: str, module: str) -> str:
    if names.startswith("* as "):
        return f"const {names.removeprefix('* as ')} = {_handle(module)};"
    pattern = names.replace(" as ", ": ") if names.startswith("{") else f"{{ default: {names} }}"
    return f"const {pattern} = {_handle(module)};"
