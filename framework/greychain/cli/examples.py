"""`greychain init`: copying a shipped experiment and its data."""

from pathlib import Path
from typing import Annotated

import typer
import yaml

from greychain.basics.errors import ConfigError, suggestion
from greychain.basics.text import Text, in_language, joined
from greychain.cli.console import AsJson, described, print_json, say

CHINESE = {
    "arima_vs_gm": "ARIMA 与 GM(1,1) 对比，按灰色关联度排名（Ye，2014）",
    "auto": "默认模型用于月度数据，并与两个基准模型对比",
    "china": "用傅里叶和马尔可夫修正的 GM(1,1) 预测中国用电量（Li、Chen、Leng、Chen，2016）",
    "compare": "五种已发表的方法、auto 和一个基准模型，在同一月度回测上排名",
    "drivers": "用 GDP 和人口解释用电需求（虚构数据）",
    "gm_markov": "GM(1,1) 加权马尔可夫链模型用于月度数据（Chen、Wang、Xiong，2022）",
    "grey_family": "多种灰色模型用于同一序列，按回测排名",
    "plan": "某虚构省份的五年规划：高中低方案、分市与全省吻合、新增负荷和最大负荷",
    "plan_monthly": "今年全年是多少，明年各月和全年又是多少？（截至 2013 年 6 月的美国发电量）",
    "shijiazhuang": "Li、Chen、Leng、Chen（2016）的第二个算例，及其对照的残差 GM 模型",
    "sweep": "网格对比：各种状态划分、权重和估计方法的组合，用于中国用电量",
    "uneven": "年鉴式数据：起初每隔几年一个值，后来逐年",
    "verhulst": "分别用最小二乘和 L1 目标规划估计的 Verhulst S 形曲线（Zhou、Xiang，2012）",
    "wavelet_markov": "小波分解为趋势、周期和噪声，噪声用加权马尔可夫链预测（Dong、Wang、He、Chen、Wang）",
}
"""For the summary that each example has on its first line."""

WHICH = Text("Which experiment to copy.", zh="要复制的示例。")
LIST = Text("List the examples and copy nothing.", zh="只列出示例，不复制。")
NO_EXAMPLE = Text("there is no example '{name}'. {hint}", zh="没有名为“{name}”的示例。{hint}")
IN_THE_WAY = Text(
    "{name} is already here and differs from the example: move it, or use another folder",
    zh="此处已有 {name}，且与示例不同：请将其移走，或换一个文件夹",
)
WROTE = Text(
    "Wrote {files}. Next:\n  greychain run {config} --out results\n`greychain init --list` shows the other examples.",
    zh="已写入 {files}。下一步：\n  greychain run {config} --out results\n`greychain init --list` 可列出其他示例。",
)


@described(
    Text(
        "Start from an example: write its experiment and its data here.",
        zh="从示例开始：在当前文件夹写入其实验配置和数据。",
    )
)
def init(
    example: Annotated[str, typer.Argument(metavar="[EXAMPLE]", help=WHICH)] = "china",
    list_only: Annotated[bool, typer.Option("--list", help=LIST)] = False,
    as_json: AsJson = False,
) -> None:
    examples = {file.stem: file for file in sorted(_shipped().glob("*.yaml"))}
    if list_only:
        summaries = {name: in_language(_summary(file)) for name, file in examples.items()}
        if as_json:
            print_json({"examples": [{"name": name, "summary": summary} for name, summary in summaries.items()]})
        else:
            say("\n".join(f"{name:{max(map(len, examples))}}  {summary}" for name, summary in summaries.items()))
        return
    if (config := examples.get(example.removesuffix(".yaml"))) is None:
        raise ConfigError(NO_EXAMPLE.format(name=example, hint=suggestion(example, examples)))
    data = yaml.safe_load(config.read_bytes())["data"].get("path")
    files = [config, *([config.with_name(data)] if data else [])]
    for file in files:
        if Path(file.name).exists() and Path(file.name).read_bytes() != file.read_bytes():
            raise ConfigError(IN_THE_WAY.format(name=file.name))
    for file in files:
        Path(file.name).write_bytes(file.read_bytes())
    if as_json:
        print_json({"config": config.name, "files": [file.name for file in files]})
    else:
        say(WROTE.format(files=joined((file.name for file in files), " and ", " 和 "), config=config.name))


def _summary(file: Path) -> Text:
    return Text(file.read_text("utf-8").partition("\n")[0].lstrip("# "), zh=CHINESE.get(file.stem))


def _shipped() -> Path:
    """Inside the package in a wheel; at the top of a checkout."""
    package = Path(__file__).parents[1]
    return package / "configs" if (package / "configs").is_dir() else package.parents[1] / "configs"
