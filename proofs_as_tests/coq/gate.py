"""What Coq itself lets pass, and we do not: unfinished proofs, axioms, and vacuous theorems."""

import re

from proofs_as_tests.coq.toolchain import ask, sources

# The standard library's real numbers rest on these. Only the folder circle/ may use them.
REAL_NUMBERS = {
    "ClassicalDedekindReals.sig_forall_dec",
    "ClassicalDedekindReals.sig_not_dec",
    "Classical_Prop.classic",
    "FunctionalExtensionality.functional_extensionality_dep",
}
# The last two could change what an extracted function does.
FORBIDDEN = r"\b(Admitted|admit|Abort|Axioms?|Parameters?|Conjectures?|Extract|Extraction)\b"


def code(path):
    return re.sub(r"\(\*.*?\*\)", "", path.read_text(encoding="utf-8"), flags=re.S)


def statements(path, kinds):
    return re.findall(rf"^\s*(?:{kinds}) (\w+)", code(path), re.M)


def assumptions(folder, paths):
    """Everything that the statements of these files rest on without proof."""
    modules = {".".join(path.relative_to(folder).with_suffix("").parts): path for path in paths}
    script = [f"Require Sharpknap.{module}." for module in modules]
    script.append("Definition everything :=")
    for module, path in modules.items():
        names = statements(path, "Theorem|Lemma|Corollary|Example")
        script += [f"let _ := @Sharpknap.{module}.{name} in" for name in names]
    printed = ask(folder, "\n".join([*script, "tt.", "Print Assumptions everything."]))
    if printed.strip() == "Closed under the global context":
        return set()
    return set(re.findall(r"^\S+", printed.removeprefix("Axioms:"), re.M))


def complaints(folder):
    """A line for each fault of a folder that has been built."""
    paths = sources(folder)
    circle = [path for path in paths if path.is_relative_to(folder / "circle")]
    examples = re.findall(r"\bExample \w+.*?\bQed\.", "".join(map(code, paths)), re.S)
    applied = set(re.findall(r"\w+", " ".join(examples)))
    for path in paths:
        for word in sorted(set(re.findall(FORBIDDEN, code(path)))):
            yield f"{path.name}: {word} is not allowed"
        for name in statements(path, "Theorem"):
            if name not in applied:
                yield f"{path.name}: no Example applies {name}"
    for group, allowed in ([p for p in paths if p not in circle], set()), (circle, REAL_NUMBERS):
        for name in sorted(assumptions(folder, group) - allowed) if group else []:
            yield f"unexpected assumption: {name}"
