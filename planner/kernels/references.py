"""Named tuples that are passed by address.

numba passes a tuple field by field, and an array as seven values. A step that took a problem and
a group that way would have 150 arguments, which is slow to call and slower to compile.
"""

# numba's extension interface has few annotations.
# mypy: disable-error-code="no-untyped-call, untyped-decorator, override"

from collections.abc import Callable
from typing import Any, TypeVar, cast

from numba.core import cgutils, types
from numba.core.typing.templates import AttributeTemplate
from numba.extending import infer_getattr, intrinsic, lower_getattr_generic, models, register_model

Fields = TypeVar("Fields", bound=tuple[object, ...])


class Reference(types.Type):
    def __init__(self, target: Any) -> None:
        self.target = target
        super().__init__(f"&{target.instance_class.__name__}")

    @property
    def key(self) -> object:
        return self.target


@register_model(Reference)
class _Address(models.PrimitiveModel):
    def __init__(self, manager: Any, reference: Reference) -> None:
        pointer = manager.lookup(reference.target).get_value_type().as_pointer()
        super().__init__(manager, reference, pointer)


@infer_getattr
class _FieldTypes(AttributeTemplate):
    key = Reference

    def generic_resolve(self, reference: Reference, field: str) -> object:
        return reference.target[reference.target.fields.index(field)]


@lower_getattr_generic(Reference)
def _load(_context: object, builder: Any, reference: Reference, address: object, field: str) -> Any:
    place = reference.target.fields.index(field)
    return builder.load(cgutils.gep_inbounds(builder, address, 0, place))


@intrinsic
def _refer(_context: object, fields: Any) -> tuple[object, Callable[..., object]]:
    def generate(_context: object, builder: object, _signature: object, values: Any) -> object:
        return cgutils.alloca_once_value(builder, values[0])

    return Reference(fields)(fields), generate


refer = cast("Callable[[Fields], Fields]", _refer)
"""In a kernel, a stand-in for a named tuple that has its fields and lasts until the kernel ends."""
