"""Choosing the ports with which a pattern is fitted best: one at a time, then by swaps."""

from abc import ABC, abstractmethod
from collections.abc import Iterator

import numpy as np

from beamstudio.methods.shared.fitting.pattern_fit import Fit
from beamstudio.model.progress import checkpoint, chunks
from beamstudio.model.value import ComplexArray, FloatArray, IndexArray

_WORTH_A_SWAP = 1 - 1e-4
_EXACT = 1e-12


class Subset(ABC):
    """Some `ports`, with the `error` of their best weights."""

    def __init__(self, available: int) -> None:
        self.ports: IndexArray = np.zeros(0, int)
        self._available = available

    @property
    @abstractmethod
    def error(self) -> float: ...

    @abstractmethod
    def _drives(self) -> ComplexArray:
        """The weights of the chosen ports."""

    @abstractmethod
    def _errors_with_each(self) -> FloatArray:
        """The error after adding each port."""

    @abstractmethod
    def _errors_of_swaps(self) -> FloatArray:
        """The error after each swap, (chosen, available)."""

    def _add(self, port: int) -> None:
        self.ports = np.append(self.ports, port)

    def _drop(self, place: int) -> None:
        self.ports = np.delete(self.ports, place)

    def weights(self) -> ComplexArray:
        weights = np.zeros(self._available, complex)
        weights[self.ports] = self._drives()
        return weights

    def grow(self, count: int) -> Iterator[None]:
        """Add the port that helps most until there are `count`, pausing after each."""
        while len(self.ports) < count:
            checkpoint()
            errors = self._errors_with_each()
            errors[self.ports] = np.inf
            self._add(int(np.argmin(errors)))
            yield

    def swap(self) -> Iterator[None]:
        """Make the best exchange of a chosen port for another while one helps."""
        while (before := self.error) > _EXACT:
            checkpoint()
            errors = self._errors_of_swaps()
            errors[:, self.ports] = np.inf
            place, port = divmod(int(np.argmin(errors)), self._available)
            if errors[place, port] > before * _WORTH_A_SWAP:
                return
            self._drop(place)
            self._add(port)
            yield
            if self.error >= before:  # the predicted gain was only rounding error
                return


class FreeSubset(Subset):
    """Any complex weights: orthogonal least squares (Chen, Billings and Luo 1989).

    Adding port k lowers the error by |r^H q_k|^2 / |q_k|^2. Here q_k and r are the parts of its
    column and of the wanted pattern that the chosen columns do not span; `_residuals` holds them,
    with r last. `_inverse_rows` is the chosen columns' pseudo-inverse, and `_coefficients` its
    product with every column. A step changes each by a matrix of rank one.
    """

    def __init__(self, fit: Fit) -> None:
        super().__init__(fit.ports)
        self._residuals = np.array(fit.triangle, order="C")
        self._inverse_rows = np.zeros((0, fit.ports + 1), complex)
        self._coefficients = np.zeros((0, fit.ports + 1), complex)

    @property
    def error(self) -> float:
        return float(_norms(self._residuals[:, -1:])[0])

    def _drives(self) -> ComplexArray:
        return self._coefficients[:, -1]

    def _errors_with_each(self) -> FloatArray:
        overlaps = self._residuals[:, -1].conj() @ self._residuals
        return (self.error - np.abs(overlaps) ** 2 / _norms(self._residuals))[:-1]

    def _errors_of_swaps(self) -> FloatArray:
        freed = self._coefficients / np.sqrt(_norms(self._inverse_rows.T))[:, None]
        overlaps = self._residuals[:, -1].conj() @ self._residuals + freed[:, -1:].conj() * freed
        gains = np.abs(overlaps) ** 2 / (_norms(self._residuals) + np.abs(freed) ** 2)
        return (self.error + np.abs(freed[:, -1:]) ** 2 - gains)[:, :-1]

    def _add(self, port: int) -> None:
        column, known = self._residuals[:, port].copy(), self._coefficients[:, port]
        inverse_row = column.conj() / _norms(column[:, None])
        coefficients = inverse_row @ self._residuals
        self._residuals -= np.outer(column, coefficients)
        self._inverse_rows = np.vstack(
            [self._inverse_rows - np.outer(known, inverse_row), inverse_row]
        )
        self._coefficients = np.vstack(
            [self._coefficients - np.outer(known, coefficients), coefficients]
        )
        super()._add(port)

    def _drop(self, place: int) -> None:
        inverse_row, coefficients = self._inverse_rows[place], self._coefficients[place]
        column = inverse_row.conj() / _norms(inverse_row[:, None])
        overlaps = self._inverse_rows @ column
        self._residuals += np.outer(column, coefficients)
        self._inverse_rows = np.delete(
            self._inverse_rows - np.outer(overlaps, inverse_row), place, axis=0
        )
        self._coefficients = np.delete(
            self._coefficients - np.outer(overlaps, coefficients), place, axis=0
        )
        super()._drop(place)


class EvenSubset(Subset):
    """Uniform feeding: the chosen ports share the drive of the whole array's `weights` equally."""

    def __init__(self, fit: Fit, weights: ComplexArray) -> None:
        super().__init__(fit.ports)
        self._whole = weights * fit.ports
        # A subset's error is the squared mean of these.
        self._deviations = (fit.triangle[:, :-1] * self._whole - fit.triangle[:, -1:]).T
        parts = np.hstack([self._deviations.real, self._deviations.imag])
        blocks = chunks(len(parts), parts.size, 500_000_000)
        self._products = np.vstack([parts[rows] @ parts.T for rows in blocks])

    @property
    def error(self) -> float:
        return float(self.errors(self.ports[None])[0])

    def errors(self, subsets: IndexArray) -> FloatArray:
        """The error of each row of ports in `subsets`."""
        return _norms(self._deviations[subsets].mean(axis=1).T)

    def _drives(self) -> ComplexArray:
        return self._whole[self.ports] / len(self.ports)

    def _errors_with_each(self) -> FloatArray:
        shared = self._products[self.ports].sum(axis=0)
        totals = shared[self.ports].sum() + 2 * shared + self._products.diagonal()
        return totals / (len(self.ports) + 1) ** 2

    def _errors_of_swaps(self) -> FloatArray:
        chosen, own = self._products[self.ports], self._products.diagonal()
        shared = chosen.sum(axis=0)
        change = (own - 2 * shared)[self.ports, None] + own + 2 * shared - 2 * chosen
        return (shared[self.ports].sum() + change) / len(self.ports) ** 2


def _norms(columns: ComplexArray) -> FloatArray:
    """Squared lengths, kept above zero for dividing by."""
    real, imaginary = columns.real, columns.imag
    squares = np.einsum("ij,ij->j", real, real) + np.einsum("ij,ij->j", imaginary, imaginary)
    return np.maximum(squares, 1e-200)
