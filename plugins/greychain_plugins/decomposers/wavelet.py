from typing import Literal

import numpy as np
from pydantic import Field, field_validator

import greychain as gc

UNKNOWN = gc.Text(
    "unknown wavelet '{wavelet}': use haar, db1 to db38, sym2 to sym20, or coif1 to coif17",
    zh="未知的小波 '{wavelet}'：请使用 haar、db1 至 db38、sym2 至 sym20，或 coif1 至 coif17",
)


class Wavelet(gc.Decomposer):
    """Mallat's multiresolution analysis: details d1 (the quickest) to dL, and the approximation aL that is left.

    Detail j holds the swings of about 2^j to 2^(j+1) periods. On a short series the newest values of every band depend
    on how the series is imagined to go on past its ends, which is `mode`.
    """

    name = "wavelet"

    wavelet: str = Field("db10", description="A discrete wavelet of PyWavelets, such as haar, db4, sym8 or coif3.")
    level: int = Field(4, ge=1, le=12, description="L, the number of details.")
    mode: Literal[
        "symmetric", "reflect", "periodic", "periodization", "constant", "smooth", "antisymmetric", "antireflect"
    ] = Field("symmetric", description="How the series is extended past its ends, in the words of PyWavelets.")

    @field_validator("wavelet")
    @classmethod
    def _known(cls, wavelet: str) -> str:
        import pywt

        if wavelet not in pywt.wavelist(kind="discrete"):
            raise ValueError(UNKNOWN.format(wavelet=wavelet))
        return wavelet

    def bands(self) -> list[str]:
        return [f"a{self.level}", *(f"d{j}" for j in range(self.level, 0, -1))]

    def split(self, history: gc.History) -> dict[str, gc.Array]:
        import pywt

        history.require(max(2**self.level, 4), f"wavelet (level {self.level})")
        # Without its mean, a constant has no details under any mode.
        approximation, lengths, details = history.values - history.values.mean(axis=1, keepdims=True), [], {}
        for j in range(1, self.level + 1):
            lengths.append(approximation.shape[1])
            approximation, coefficients = pywt.dwt(approximation, self.wavelet, self.mode)
            band = pywt.idwt(None, coefficients, self.wavelet, self.mode)[:, : lengths[-1]]  # an odd length gains one
            for length in lengths[-2::-1]:
                band = pywt.idwt(band, None, self.wavelet, self.mode)[:, :length]
            details[f"d{j}"] = np.ascontiguousarray(band)
        return {f"a{self.level}": history.values - sum(details.values()), **dict(reversed(details.items()))}
