// Draws each chart when it can first be seen: Plotly cannot size one inside a closed section.
(() => {
  const config = {
    responsive: true,
    displaylogo: false,
    showSendToCloud: false,
    modeBarButtonsToRemove: ["select2d", "lasso2d", "autoScale2d"],
  };
  function draw() {
    for (const plot of document.querySelectorAll(".plot:not(.js-plotly-plot)")) {
      if (plot.closest("details:not([open])")) continue;
      const figure = JSON.parse(plot.dataset.figure);
      Plotly.newPlot(plot, figure.data, figure.layout, config);
    }
  }
  // With a view box, the stylesheet can scale a chart to the paper.
  function viewBoxes(printing) {
    for (const svg of document.querySelectorAll(".trends .main-svg")) {
      if (printing) svg.setAttribute("viewBox", `0 0 ${svg.getAttribute("width")} ${svg.getAttribute("height")}`);
      else svg.removeAttribute("viewBox");
    }
  }
  window.addEventListener("beforeprint", () => viewBoxes(true));
  window.addEventListener("afterprint", () => viewBoxes(false));
  document.addEventListener("toggle", draw, true);
  document.addEventListener("htmx:afterSettle", draw);
  draw();
})();
