// A report's script. It keeps each pair of films in step, though they may differ in length.
import "./style.css";

for (const row of document.querySelectorAll<HTMLElement>("[data-length]")) {
  const videos = [...row.querySelectorAll("video")];
  if (videos.length > 1) linkVideos(videos);
  else void loopImages([...row.querySelectorAll("img")], Number(row.dataset.length));
}

/** The controls of either work both. They start again when the longer has ended. */
function linkVideos(videos: HTMLVideoElement[]): void {
  for (const video of videos) {
    const others = videos.filter((one) => one !== video);
    const align = (): void => {
      for (const other of others) {
        const time = Math.min(video.currentTime, other.duration);
        if (!video.ended && Math.abs(other.currentTime - time) > 0.05 && !(other.ended && time >= other.duration))
          other.currentTime = time;
        if (video.paused && !video.ended) other.pause();
        else if (!video.paused && time < other.duration) other.play().catch(() => {});
      }
    };
    video.loop = false;
    for (const type of ["play", "pause", "seeking"]) video.addEventListener(type, align);
    video.addEventListener("ended", () => {
      if (others.every(({ ended }) => ended)) video.play().catch(() => {});
    });
  }
}

/** A picture starts afresh only at an address that it has not had. */
async function loopImages(images: HTMLImageElement[], length: number): Promise<void> {
  const files = await Promise.all(images.map(async ({ src }) => (await fetch(src)).blob()));
  const restart = async (): Promise<void> => {
    const fresh = files.map((file) => Object.assign(new Image(), { src: URL.createObjectURL(file), alt: "" }));
    await Promise.all(fresh.map((image) => image.decode()));
    for (const [index, image] of fresh.entries()) {
      const old = images[index] as HTMLImageElement;
      old.replaceWith(image);
      URL.revokeObjectURL(old.src);
      images[index] = image;
    }
    setTimeout(restart, length);
  };
  await restart();
}
