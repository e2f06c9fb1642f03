<h1>Harbour supplies</h1>
<div class="tall"></div>
<footer>The end of the pier</footer>
