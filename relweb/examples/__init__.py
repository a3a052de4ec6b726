"""Published data sets, with their credits, and simulated logs."""

from pathlib import Path

FOLDER = Path(__file__).parent
DOWNLOADS = (
    "simulated-log.csv",
    "log-template.csv",
    "f5-fuel-pump.csv",
    "yf26.toml",
    "f16-control-points.csv",
)

KO = "Ko, The Change of Inspection & Replacement Period for ROKAF's Operating Aircraft Parts"
CREDITS = {
    "f5-fuel-pump.csv": f"Published data: {KO}, table 9.",
    "f16-control-points.csv": f"Published data: {KO}.",
    "j79-gearbox.csv": (
        "Published data: Choi, Yang, Hwang, Son, On and Kim, Failure Data Analysis of J79 Engine "
        "Transfer Gearbox for Aircraft Maintenance Planning, Trans. KSME A 34(6), 2010."
    ),
    "f100-seal-ndi.csv": (
        "Published data: Choi, Kwon, Choi, Yang, Woo, Cho and Lee, Statistical Analysis for NDI "
        "Results of Aircraft Engine Component for Determining Crack Initiation Period, "
        "Trans. KSME A 33(12), 2009."
    ),
    "fuel-boost-pump.csv": (
        "Published data: a Korean study of the reliability of an aviation fuel boost pump by "
        "statistical methods."
    ),
    "yf26.toml": (
        "A fictional aircraft: case 3 of Abernethy's New Weibull Handbook, as worked by Lee, 2020."
    ),
}
