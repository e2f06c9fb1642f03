document.querySelector("button").onclick = async () => {
  document.body.style.background = await chrome.runtime.sendMessage("colour");
};
